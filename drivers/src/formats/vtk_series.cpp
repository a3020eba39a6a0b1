#include "formats/vtk_series.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <fstream>
#include <string_view>
#include <utility>

#include <fmt/core.h>

#include "text/output_file.hpp"

namespace dualdyn {
namespace {

constexpr std::array extensions{".vts", ".vtu", ".pvtu"};

std::string file_start(const char* type) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<!-- dualdyn results, format {} -->\n"
      "<VTKFile type=\"{}\" version=\"1.0\" byte_order=\"{}\" header_type=\"UInt64\">\n",
      results_version, type,
      __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian");
}

/// The attribute that makes an array the active one.
std::string shown(const PointArray& array) {
  return fmt::format("{}=\"{}\"", array.components == 3 ? "Vectors" : "Scalars", array.name);
}

/// The attribute of the number of components, and those that name the entries of a tensor.
std::string components_of(int count) {
  constexpr std::array tensor{"XX", "YY", "ZZ", "XY", "YZ", "XZ"};
  std::string text = fmt::format("NumberOfComponents=\"{}\"", count);
  for (int k = 0; k < count && count == 6; ++k)
    text += fmt::format(" ComponentName{}=\"{}\"", k, tensor[k]);
  return text;
}

/// A frame's line in the list, up to the name of its file.
std::string entry_start(double time) {
  return fmt::format("<DataSet timestep=\"{}\" part=\"0\" file=\"", time);
}

/// The arrays that follow a frame's XML, each as its length and then its bytes.
class AppendedData {
 public:
  /// Returns the element that points to it.
  template <class Number>
  std::string add(const char* type, const std::string& name, int components,
                  const std::vector<Number>& numbers) {
    blocks_.emplace_back(reinterpret_cast<const char*>(numbers.data()),
                         numbers.size() * sizeof(Number));
    return fmt::format(
        "<DataArray type=\"{}\" Name=\"{}\" {} format=\"appended\" "
        "offset=\"{}\"/>\n",
        type, name, components_of(components),
        std::exchange(offset_, offset_ + sizeof offset_ + blocks_.back().size()));
  }
  std::string add(const PointArray& array) {
    return add("Float64", array.name, array.components, array.numbers);
  }

  void write(OutputFile& file) const {
    file.write("<AppendedData encoding=\"raw\">\n_");
    for (const std::string_view block : blocks_) {
      const std::uint64_t length = block.size();
      file.write({reinterpret_cast<const char*>(&length), sizeof length});
      file.write(block);
    }
    file.write("\n</AppendedData>\n");
  }

 private:
  std::vector<std::string_view> blocks_;
  std::uint64_t offset_ = 0;
};

}  // namespace

VtkSeries::VtkSeries(std::filesystem::path folder, std::string name, const Share& share,
                     std::vector<Grid> grids, std::vector<double> positions,
                     std::vector<double> earlier)
    : folder_(std::move(folder)),
      name_(std::move(name)),
      share_(share),
      grids_(std::move(grids)),
      positions_{"position", 3, std::move(positions)},
      times_(std::move(earlier)) {
  std::filesystem::create_directories(folder_ / name_);
  Index first_point = 0;
  for (std::size_t i = 0; i < grids_.size() && !structured(); ++i) {
    add_cells(grids_[i].size, first_point, grids_[i].patch);
    first_point += product(grids_[i].size);
  }
  if (share_.rank != 0 || times_.empty()) return;
  // Another number of ranks may have written them.
  for (std::size_t frame = 0; frame < times_.size(); ++frame) {
    const std::string stem = name_ + "/" + frame_stem(frame);
    const auto* found = std::find_if(extensions.begin(), extensions.end(), [&](const char* ending) {
      return std::filesystem::exists(folder_ / (stem + ending));
    });
    files_.push_back(stem + (found != extensions.end() ? *found : extension()));
  }
  write_list();
}

void VtkSeries::add_cells(const Index3& size, Index first_point, int patch) {
  const int dimension = size[2] > 1 ? 3 : size[1] > 1 ? 2 : 1;
  constexpr std::array<std::uint8_t, 3> line_quad_hexahedron{3, 9, 12};
  Box cells = whole(size);
  for (int d = 0; d < dimension; ++d) --cells.end[d];
  for_each_index(cells, [&](const Index3& at) {
    // Around the lower face, and then around the upper one.
    for (int corner = 0; corner < 1 << dimension; ++corner) {
      const Index3 point{at[0] + (corner + 1) / 2 % 2, at[1] + corner / 2 % 2, at[2] + corner / 4};
      corners_.push_back(first_point + flatten(point, size));
    }
    ends_.push_back(static_cast<std::int64_t>(corners_.size()));
    types_.push_back(line_quad_hexahedron[dimension - 1]);
    patches_.push_back(patch);
  });
}

std::string VtkSeries::frame_stem(std::size_t frame) const {
  return fmt::format("{}_{:04}", name_, frame);
}

std::optional<std::size_t> VtkSeries::frame_number(const std::string& name,
                                                   const std::filesystem::path& file) {
  const std::string stem = file.stem().string();
  if (std::count(extensions.begin(), extensions.end(), file.extension()) == 0 ||
      stem.rfind(name + "_", 0) != 0)
    return std::nullopt;
  const auto is_number = [](const std::string& text) {
    return !text.empty() && text.size() <= 18 &&
           text.find_first_not_of("0123456789") == std::string::npos;
  };
  const std::size_t rank = stem.find('_', name.size() + 1);
  const std::string digits = stem.substr(0, rank).substr(name.size() + 1);
  if (!is_number(digits) || (rank != std::string::npos && !is_number(stem.substr(rank + 1))))
    return std::nullopt;
  return std::stoull(digits);
}

bool VtkSeries::begins_with(const std::filesystem::path& folder, const std::string& name,
                            const std::vector<double>& times) {
  std::ifstream list(folder / (name + ".pvd"));
  std::size_t frame = 0;
  for (std::string line; frame < times.size() && std::getline(list, line);) {
    if (line.rfind("<DataSet", 0) == 0 && line.rfind(entry_start(times[frame++]), 0) != 0)
      return false;
  }
  return frame == times.size();
}

void VtkSeries::write_piece(double time, const std::vector<PointArray>& arrays) const {
  const char* type = structured() ? "StructuredGrid" : "UnstructuredGrid";
  const Index3 size = structured() ? grids_.front().size : Index3{};
  const std::string extent =
      fmt::format("Extent=\"0 {} 0 {} 0 {}\"", size[0] - 1, size[1] - 1, size[2] - 1);
  const std::string counts = fmt::format("NumberOfPoints=\"{}\" NumberOfCells=\"{}\"",
                                         positions_.numbers.size() / 3, types_.size());
  std::string head = file_start(type);
  head += fmt::format(
      "<{}{}>\n<FieldData>\n"
      "<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" "
      "format=\"ascii\">{}</DataArray>\n"
      "</FieldData>\n<Piece {}>\n<PointData {}>\n",
      type, structured() ? " Whole" + extent : "", time, structured() ? extent : counts,
      shown(arrays.front()));
  AppendedData data;
  for (const PointArray& array : arrays) head += data.add(array);
  head += "</PointData>\n<Points>\n" + data.add(positions_) + "</Points>\n";
  if (!structured()) {
    head += "<CellData>\n" + data.add("Int32", "patch", 1, patches_);
    head += "</CellData>\n<Cells>\n" + data.add("Int64", "connectivity", 1, corners_);
    head += data.add("Int64", "offsets", 1, ends_);
    head += data.add("UInt8", "types", 1, types_) + "</Cells>\n";
  }
  OutputFile file(folder_ / name_ /
                  (frame_stem(times_.size()) +
                   (share_.ranks > 1 ? fmt::format("_{}.vtu", share_.rank) : extension())));
  file.write(fmt::format("{}</Piece>\n</{}>\n", head, type));
  data.write(file);
  file.write("</VTKFile>\n");
}

void VtkSeries::finish_frame(double time, const std::vector<PointArray>& arrays) {
  if (share_.rank == 0 && share_.ranks > 1) write_index(arrays);
  files_.push_back(name_ + "/" + frame_stem(times_.size()) + extension());
  times_.push_back(time);
  if (share_.rank == 0) write_list();
}

void VtkSeries::write_index(const std::vector<PointArray>& arrays) const {
  const auto entry = [](const char* type, const std::string& name, int components) {
    return fmt::format("<PDataArray type=\"{}\" Name=\"{}\" {}/>\n", type, name,
                       components_of(components));
  };
  const std::string stem = frame_stem(times_.size());
  std::string text = file_start("PUnstructuredGrid") + "<PUnstructuredGrid GhostLevel=\"0\">\n";
  text += "<PPointData " + shown(arrays.front()) + ">\n";
  for (const PointArray& array : arrays) text += entry("Float64", array.name, array.components);
  text += "</PPointData>\n<PCellData>\n" + entry("Int32", "patch", 1) + "</PCellData>\n";
  text += "<PPoints>\n" + entry("Float64", positions_.name, 3) + "</PPoints>\n";
  for (int rank = 0; rank < share_.ranks; ++rank)
    text += fmt::format("<Piece Source=\"{}_{}.vtu\"/>\n", stem, rank);
  replace_file(folder_ / name_ / (stem + extension()), text + "</PUnstructuredGrid>\n</VTKFile>\n");
}

void VtkSeries::write_list() const {
  std::string text = file_start("Collection") + "<Collection>\n";
  for (std::size_t frame = 0; frame < times_.size(); ++frame)
    text += entry_start(times_[frame]) + files_[frame] + "\"/>\n";
  replace_file(folder_ / (name_ + ".pvd"), text + "</Collection>\n</VTKFile>\n");
}

}  // namespace dualdyn
