#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "box.hpp"
#include "partition.hpp"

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
/// .vtu. Several ranks write NAME_0000_RANK.vtu each, which NAME_0000.pvtu puts together.
class VtkSeries {
 public:
  struct Grid {
    int patch;
    Index3 size;
  };

  /// Arrays hold the points of one grid after the other. `earlier` are the times of the frames that
  /// the series has already.
  VtkSeries(std::filesystem::path folder, std::string name, const Share& share,
            std::vector<Grid> grids, std::vector<double> positions,
            std::vector<double> earlier = {});

  /// This rank's part of the next frame. The first array is the one that ParaView shows and warps
  /// by.
  void write_piece(double time, const std::vector<PointArray>& arrays) const;

  /// Lists that frame, once all ranks have written theirs.
  void finish_frame(double time, const std::vector<PointArray>& arrays);

  const std::vector<double>& times() const { return times_; }
  const std::vector<double>& positions() const { return positions_.numbers; }

  /// Whether the series in a folder begins with frames at these times.
  static bool begins_with(const std::filesystem::path& folder, const std::string& name,
                          const std::vector<double>& times);

  /// The number in a frame's file name; nothing for any other file.
  static std::optional<std::size_t> frame_number(const std::string& name,
                                                 const std::filesystem::path& file);

 private:
  bool structured() const { return grids_.size() == 1 && share_.ranks == 1; }
  const char* extension() const {
    return share_.ranks > 1 ? ".pvtu" : structured() ? ".vts" : ".vtu";
  }
  std::string frame_stem(std::size_t frame) const;
  void write_index(const std::vector<PointArray>& arrays) const;
  void add_cells(const Index3& size, Index first_point, int patch);
  void write_list() const;

  std::filesystem::path folder_;
  std::string name_;
  Share share_;
  std::vector<Grid> grids_;
  PointArray positions_;
  std::vector<double> times_;
  std::vector<std::string> files_;  // of the frames
  // The cells of an unstructured grid.
  std::vector<std::int64_t> corners_;
  std::vector<std::int64_t> ends_;
  std::vector<std::uint8_t> types_;
  std::vector<std::int32_t> patches_;
};

}  // namespace dualdyn
