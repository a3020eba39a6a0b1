#pragma once

#include <filesystem>
#include <vector>

#include <dualdyn/function.hpp>

// The velocity at the station of SCEC's benchmarks LOH.1 and LOH.3, and published traces of it.

namespace dualdyn::studies {

/// The radial, transverse and downward velocity at the times `loh_interval` · i, up to 9 s.
using StationTrace = std::vector<Point>;

inline constexpr double loh_interval = 0.008;

/// From velocities along x, y and z at even times from 0.
StationTrace station_trace(const std::vector<Point>& velocities, double interval);

/// From a file of the code PROSE, which is for a step of the moment, and the history of the moment.
StationTrace prose_trace(const std::filesystem::path& file, const History& moment);

/// From a file of a receiver of SW4.
StationTrace sw4_trace(const std::filesystem::path& file);

/// Without its mean before the first wave has arrived.
StationTrace without_early_offset(StationTrace trace);

/// Without its running mean under a Gaussian of 0.5 s, which has what is slower than about 0.4 Hz.
StationTrace high_passed(const StationTrace& trace);

/// For each component, the L2 norm of the difference over that of the reference.
Point misfits(const StationTrace& trace, const StationTrace& reference);

}  // namespace dualdyn::studies
