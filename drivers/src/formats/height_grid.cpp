#include "formats/height_grid.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/core.h>

#include <dualdyn/error.hpp>

#include "formats/point_table.hpp"
#include "formats/text_table.hpp"

namespace dualdyn {
namespace {

/// Where the header of an Esri grid begins, if the file is one.
std::vector<Line>::const_iterator find_esri_header(const std::vector<Line>& lines) {
  const auto end = lines.begin() + static_cast<Index>(std::min<std::size_t>(lines.size(), 20));
  const auto found = std::find_if(lines.begin(), end, [](const Line& line) {
    const std::string start = lower_case(line.text.substr(0, 5));
    return start == "ncols" || start == "nrows";
  });
  return found == end ? lines.end() : found;
}

/// The lines of a key and a number. It moves `line` on to the heights.
class EsriHeader {
 public:
  EsriHeader(const std::filesystem::path& path, std::vector<Line>::const_iterator& line,
             std::vector<Line>::const_iterator end)
      : path_(path) {
    const std::vector<std::string_view> known =
        words("ncols nrows xllcorner yllcorner xllcenter yllcenter cellsize dx dy nodata_value");
    for (; line != end; ++line) {
      const std::vector<std::string_view> parts = words(line->text, " \t;");
      if (parts.empty()) continue;
      const std::string key = lower_case(parts.front());
      if (std::count(known.begin(), known.end(), key) == 0) break;
      const auto value = parts.size() == 2 ? number(parts[1]) : std::nullopt;
      if (!value || !values_.emplace(key, *value).second)
        refuse_line(path, line->number, "expected " + key + " once, with one number");
    }
  }

  static std::optional<double> number(std::string_view word) {
    const std::string text = lower_case(word);
    return text == "nan" || text == "-nan" ? std::nan("") : TextTable::parse_field(text);
  }

  bool has(const std::string& key) const { return values_.count(key) > 0; }

  double operator[](const std::string& key) const {
    if (!has(key)) throw InputError(path_.string() + ": the header of the Esri grid lacks " + key);
    return values_.at(key);
  }

 private:
  const std::filesystem::path& path_;
  std::map<std::string, double> values_;
};

HeightGrid read_esri_grid(const std::filesystem::path& path, std::vector<Line>::const_iterator line,
                          std::vector<Line>::const_iterator end) {
  const EsriHeader header(path, line, end);
  const double missing = header.has("nodata_value") ? header["nodata_value"] : -9999.0;
  std::vector<double> listed;
  for (; line != end; ++line) {
    for (const std::string_view word :
         words(TextTable::is_comment(*line) ? std::string_view() : line->text, " \t;")) {
      const std::optional<double> height = EsriHeader::number(word);
      if (!height) refuse_line(path, line->number, "expected a height, found " + excerpt(word));
      // A mark such as the least float has fewer digits in the cells than in the header.
      listed.push_back(std::abs(*height - missing) <= 1e-5 * std::abs(missing) ? std::nan("")
                                                                               : *height);
    }
  }
  const std::array counts{header["ncols"], header["nrows"]};
  const auto is_count = [](double count) { return count >= 2 && count == std::floor(count); };
  if (!is_count(counts[0]) || !is_count(counts[1]) ||
      counts[0] * counts[1] != static_cast<double>(listed.size())) {
    throw InputError(
        fmt::format("{} has {} heights, but its header says {} by {}; both must be 2 or more",
                    path.string(), listed.size(), counts[0], counts[1]));
  }
  HeightGrid grid;
  for (int d = 0; d < 2; ++d) {
    const std::string axis(1, "xy"[d]);
    const double size = header[header.has("d" + axis) ? "d" + axis : "cellsize"];
    const double first = header.has(axis + "llcenter") ? header[axis + "llcenter"]
                                                       : header[axis + "llcorner"] + size / 2;
    if (!(first + size > first && std::isfinite(first + size * counts[d])))
      throw InputError(path.string() +
                       ": the grid needs a finite corner, and cells of a positive size");
    for (Index i = 0; i < static_cast<Index>(counts[d]); ++i)
      grid.axes[d].push_back(first + size * static_cast<double>(i));
    grid.margins[d] = size / 2;
  }
  // The rows run from north to south.
  const auto width = static_cast<Index>(counts[0]);
  for (auto row = listed.end(); row != listed.begin(); row -= width)
    grid.heights.insert(grid.heights.end(), row - width, row);
  return grid;
}

HeightGrid grid_of_points(const std::filesystem::path& path, const std::vector<ListedPoint>& points,
                          int dimension) {
  const int up = dimension - 1;
  HeightGrid grid;
  grid.axes[1] = {0.0};
  for (int d = 0; d < up; ++d) {
    std::vector<double>& axis = grid.axes[d] = {};
    for (const ListedPoint& point : points) axis.push_back(point.position[d]);
    std::sort(axis.begin(), axis.end());
    axis.erase(std::unique(axis.begin(), axis.end()), axis.end());
    if (axis.size() < 2)
      throw InputError(fmt::format("{} needs two or more values of {}", path.string(), "xy"[d]));
  }
  if (grid.axes[0].size() * grid.axes[1].size() > points.size()) {
    throw InputError(
        fmt::format("{} is no whole grid: it has {} values of x and {} of y, but only {} points",
                    path.string(), grid.axes[0].size(), grid.axes[1].size(), points.size()));
  }
  grid.heights.assign(grid.axes[0].size() * grid.axes[1].size(), std::nan(""));
  for (const ListedPoint& point : points) {
    const auto index = [&](int d) {
      return d < up
                 ? std::lower_bound(grid.axes[d].begin(), grid.axes[d].end(), point.position[d]) -
                       grid.axes[d].begin()
                 : 0;
    };
    double& height = grid.heights[index(0) + grid.axes[0].size() * index(1)];
    if (!std::isnan(height)) refuse_line(path, point.line, "an earlier row has the same place");
    height = point.position[up];
  }
  return grid;
}

}  // namespace

double HeightGrid::operator()(const Point& position) const {
  std::array<std::size_t, 2> below{};
  std::array<double, 2> shares{};
  for (int d = 0; d < 2 && axes[d].size() > 1; ++d) {
    const std::vector<double>& axis = axes[d];
    const double x = std::clamp(position[d], axis.front(), axis.back());
    if (std::abs(x - position[d]) > margins[d] + 1e-6 * (axis.back() - axis.front())) {
      throw InputError(
          fmt::format("the heights cover {} = {:.9g} to {:.9g}, but are needed at {:.9g}", "xy"[d],
                      axis.front() - margins[d], axis.back() + margins[d], position[d]));
    }
    below[d] = std::upper_bound(axis.begin() + 1, axis.end() - 1, x) - axis.begin() - 1;
    shares[d] = (x - axis[below[d]]) / (axis[below[d] + 1] - axis[below[d]]);
  }
  double sum = 0.0;
  for (std::size_t corner = 0; corner < 4; ++corner) {
    const double weight = (corner % 2 == 1 ? shares[0] : 1 - shares[0]) *
                          (corner / 2 == 1 ? shares[1] : 1 - shares[1]);
    if (weight != 0.0)
      sum += weight * heights[below[0] + corner % 2 + axes[0].size() * (below[1] + corner / 2)];
  }
  if (std::isnan(sum))
    throw InputError(fmt::format("the grid lacks a height near x = {:.9g}, y = {:.9g}", position[0],
                                 position[1]));
  return sum;
}

HeightGrid read_height_grid(const std::filesystem::path& path, int dimension) {
  const std::vector<Line> lines = read_lines(path);
  const auto header = find_esri_header(lines);
  if (header == lines.end())
    return grid_of_points(path, read_point_table(path, lines, dimension), dimension);
  if (dimension != 3) throw InputError(path.string() + " is an Esri grid, which needs a box in 3D");
  return read_esri_grid(path, header, lines.end());
}

}  // namespace dualdyn
