#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/core.h>

namespace dualdyn {

/// Fowler, Noll and Vo's 64-bit hash 1a. Checkpoints store it, so it must never change.
class Digest {
 public:
  void add(std::string_view bytes) {
    for (const char byte : bytes) mix(static_cast<unsigned char>(byte));
  }

  /// From its lowest byte up, on any machine.
  void add(double number) {
    std::uint64_t bits = 0;
    number += 0.0;  // -0 counts as 0
    std::memcpy(&bits, &number, sizeof bits);
    for (int shift = 0; shift < 64; shift += 8) mix(bits >> shift & 0xff);
  }

  void add(const std::vector<double>& numbers) {
    add(static_cast<double>(numbers.size()));
    for (const double number : numbers) add(number);
  }

  std::string text() const { return fmt::format("{:016x}", state_); }

  /// Its upper bits, as many as a double holds.
  double number() const { return static_cast<double>(state_ >> 11); }

 private:
  void mix(std::uint64_t byte) { state_ = (state_ ^ byte) * 0x100000001b3; }

  std::uint64_t state_ = 0xcbf29ce484222325;
};

}  // namespace dualdyn
