#pragma once

#include <string>
#include <vector>

#include <dualdyn/patch.hpp>

namespace dualdyn {

/// One component at one station, evenly sampled.
struct Seismogram {
  std::string station;  ///< the file keeps 8 letters of each name
  std::string channel;
  Point position;
  double begin;
  double interval;
  std::vector<float> samples;
};

/// The bytes of a file in version 6 of SAC's binary format, with the lowest byte first. The
/// position is in user0 to user2, and the instrument is "dualdyn".
std::string sac_bytes(const Seismogram& seismogram);

}  // namespace dualdyn
