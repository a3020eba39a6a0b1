#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "box.hpp"

namespace dualdyn {

/// The version of all that an output folder holds: the summary, the tables and the fields.
inline constexpr int results_version = 1;

struct PointArray {
  std::string name;
  int components;
  std::vector<double> numbers;
};

/// A ParaView series: NAME.pvd lists the binary structured grids NAME/NAME_0000.vts and so on. The
/// list is complete after every frame.
class VtkSeries {
 public:
  VtkSeries(std::filesystem::path folder, std::string name, const Index3& size,
            std::vector<double> positions);

  /// The first array is the one that ParaView shows and warps by.
  void add_frame(double time, const std::vector<PointArray>& arrays);

 private:
  std::filesystem::path folder_;
  std::string name_;
  Index3 size_;
  PointArray positions_;
  std::string entries_;
  Index frames_ = 0;
};

}  // namespace dualdyn
