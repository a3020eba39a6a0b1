#pragma once

#include <deque>
#include <filesystem>
#include <string>

#include <dualdyn/field.hpp>
#include <dualdyn/time_stepping.hpp>

#include "analysis/field_sampler.hpp"
#include "case/case_file.hpp"
#include "formats/vtk_series.hpp"
#include "run/largest_stress.hpp"
#include "system/system.hpp"

namespace dualdyn {

/// Writes fields as a ParaView series. Each rank writes its own piece. The system must outlive it.
class FieldOutput {
 public:
  /// `earlier` are the times of the frames that the series has already.
  FieldOutput(const System& system, const OutputSettings& settings,
              const std::filesystem::path& folder, const std::string& name,
              std::vector<double> earlier = {});

  /// The velocity may be empty. With the motion of the ground, absolute fields are written too.
  /// `largest` sees only frames of the whole body.
  void write(double time, const ConstField& displacement, const ConstField& velocity = {},
             const Motion* ground = nullptr, double step = HUGE_VAL,
             LargestStress* largest = nullptr);

  const std::vector<double>& times() const { return series_.times(); }

  /// The memory that a frame takes.
  static double memory_bytes(const Model& model, const OutputSettings& settings);

  /// The size of its files, roughly.
  static double frame_bytes(const Model& model, const OutputSettings& settings);

 private:
  /// `step` is the one that led to the displacement.
  void add_stresses(const double* displacement, double step, std::vector<PointArray>& arrays) const;

  const System& system_;
  const Communicator& ranks_;
  const Space& any_patch_;
  bool shows_all_;  // and not only some sides
  std::deque<FieldSampler> samplers_;
  VtkSeries series_;
};

}  // namespace dualdyn
