#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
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

/// A ParaView series: NAME.pvd lists the binary frames NAME/NAME_0000.vts and so on, and is
/// complete after every frame. One patch is a structured grid; several are an unstructured one,
/// .vtu.
class VtkSeries {
 public:
  /// Arrays hold the points of one grid after the other. `earlier` are the times of the frames that
  /// the series has already.
  VtkSeries(std::filesystem::path folder, std::string name, std::vector<Index3> sizes,
            std::vector<double> positions, std::vector<double> earlier = {});

  /// The first array is the one that ParaView shows and warps by.
  void add_frame(double time, const std::vector<PointArray>& arrays);

  const std::vector<double>& times() const { return times_; }

  /// Whether the series in a folder begins with frames at these times.
  static bool begins_with(const std::filesystem::path& folder, const std::string& name,
                          const std::vector<double>& times);

  /// The number in a frame's file name; nothing for any other file.
  static std::optional<std::size_t> frame_number(const std::string& name,
                                                 const std::filesystem::path& file);

 private:
  bool structured() const { return sizes_.size() == 1; }
  std::string frame_file(std::size_t frame) const;
  void add_cells(const Index3& size, Index first_point, int patch);
  void write_list() const;

  std::filesystem::path folder_;
  std::string name_;
  std::vector<Index3> sizes_;
  PointArray positions_;
  std::vector<double> times_;
  // The cells of an unstructured grid.
  std::vector<std::int64_t> corners_;
  std::vector<std::int64_t> ends_;
  std::vector<std::uint8_t> types_;
  std::vector<std::int32_t> patches_;
};

}  // namespace dualdyn
