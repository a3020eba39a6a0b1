#pragma once

#include <optional>

#include "fields/field_algebra.hpp"

namespace dualdyn {

/// Runs independent multiply-adds on full registers on every thread of the CPU or GPU. Returns the
/// flops done.
double run_multiply_adds();

/// a = b + s c on arrays far larger than any cache, on every thread.
class Triad {
 public:
  Triad();

  /// Returns the bytes moved, at 24 an entry.
  double run() const;

 private:
  Executor executor_;
  FieldAlgebra algebra_;
  Field a_;
  Field b_;
  Field c_;
};

/// How far the resident memory of the process has risen, at its highest, since this was made.
class MemoryWatch {
 public:
  MemoryWatch();

  /// Nothing where the system does not tell.
  std::optional<double> peak_bytes() const;

 private:
  std::optional<double> start_;
};

}  // namespace dualdyn
