#pragma once

#include <filesystem>

#include "case/case_file.hpp"

namespace dualdyn {

/// Writes the seismograms that a case asks for into the folder "seismograms". They are made from
/// probes.csv, so they also cover the time before a restart. `interval` is that of its rows.
void write_seismograms(const std::filesystem::path& folder, const Case& input, double interval);

}  // namespace dualdyn
