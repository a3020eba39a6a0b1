#include "formats/vtk_series.hpp"

#include <cstdint>
#include <utility>

#include <fmt/core.h>

#include "text/output_file.hpp"

namespace dualdyn {
namespace {

std::string file_start(const char* type) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<!-- dualdyn results, format {} -->\n"
      "<VTKFile type=\"{}\" version=\"1.0\" byte_order=\"{}\" header_type=\"UInt64\">\n",
      results_version, type,
      __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian");
}

std::uint64_t byte_count(const PointArray& array) {
  return array.numbers.size() * sizeof(double);
}

/// Each appended block is its length and then its bytes.
std::string describe(const PointArray& array, std::uint64_t& offset) {
  return fmt::format(
      "<DataArray type=\"Float64\" Name=\"{}\" NumberOfComponents=\"{}\" format=\"appended\" "
      "offset=\"{}\"/>\n",
      array.name, array.components,
      std::exchange(offset, offset + sizeof offset + byte_count(array)));
}

void append(OutputFile& file, const PointArray& array) {
  const std::uint64_t bytes = byte_count(array);
  file.write({reinterpret_cast<const char*>(&bytes), sizeof bytes});
  file.write({reinterpret_cast<const char*>(array.numbers.data()), bytes});
}

}  // namespace

VtkSeries::VtkSeries(std::filesystem::path folder, std::string name, const Index3& size,
                     std::vector<double> positions)
    : folder_(std::move(folder)),
      name_(std::move(name)),
      size_(size),
      positions_{"position", 3, std::move(positions)} {
  std::filesystem::create_directories(folder_ / name_);
}

void VtkSeries::add_frame(double time, const std::vector<PointArray>& arrays) {
  const std::string extent =
      fmt::format("0 {} 0 {} 0 {}", size_[0] - 1, size_[1] - 1, size_[2] - 1);
  std::string head = file_start("StructuredGrid");
  head += fmt::format(
      "<StructuredGrid WholeExtent=\"{0}\">\n<FieldData>\n"
      "<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" "
      "format=\"ascii\">{1}</DataArray>\n"
      "</FieldData>\n<Piece Extent=\"{0}\">\n<PointData {2}=\"{3}\">\n",
      extent, time, arrays.front().components == 3 ? "Vectors" : "Scalars", arrays.front().name);
  std::uint64_t offset = 0;
  for (const PointArray& array : arrays) head += describe(array, offset);
  head += "</PointData>\n<Points>\n" + describe(positions_, offset);
  head += "</Points>\n</Piece>\n</StructuredGrid>\n<AppendedData encoding=\"raw\">\n_";

  const std::string frame = fmt::format("{0}/{0}_{1:04}.vts", name_, frames_++);
  OutputFile file(folder_ / frame);
  file.write(head);
  for (const PointArray& array : arrays) append(file, array);
  append(file, positions_);
  file.write("\n</AppendedData>\n</VTKFile>\n");

  entries_ += fmt::format("<DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", time, frame);
  replace_file(folder_ / (name_ + ".pvd"), file_start("Collection") + "<Collection>\n" + entries_ +
                                               "</Collection>\n</VTKFile>\n");
}

}  // namespace dualdyn
