#include "formats/point_table.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include <fmt/core.h>

#include <dualdyn/error.hpp>

#include "formats/text_table.hpp"

namespace dualdyn {
namespace {

using Fields = TextTable::Fields;

/// Where a row has what.
struct PointColumns {
  char delimiter = ' ';
  std::size_t count = 0;
  std::array<std::size_t, 3> coordinates{0, 1, 2};
  std::optional<std::size_t> name;
  bool from_heading = false;
};

constexpr std::array column_titles{"x easting east", "y northing north",
                                   "z elevation elev height altitude"};

/// Without blank lines, and without the comment that may follow a row.
std::vector<Line> without_remarks(const std::vector<Line>& lines) {
  std::vector<Line> kept;
  for (const Line& line : lines) {
    if (TextTable::is_blank(line)) continue;
    const std::size_t remark = std::min(line.text.find(" # "), line.text.find("\t# "));
    const bool is_quoted =
        remark != std::string::npos && line.text.find('"', remark) != std::string::npos;
    kept.push_back({line.number, is_quoted ? line.text : line.text.substr(0, remark)});
  }
  return kept;
}

/// Without a unit after it.
std::string bare_name(const std::string& field) {
  return lower_case(trimmed(std::string_view(field).substr(0, field.find_first_of("([ _"))));
}

std::string_view uncommented(const Line& line) {
  return TextTable::is_comment(line) ? trimmed(std::string_view(line.text).substr(1))
                                     : std::string_view(line.text);
}

/// Nothing unless the line names every coordinate.
std::optional<PointColumns> columns_of_heading(const Line& line, char delimiter, int coordinates) {
  Fields names;
  for (const std::string& field : TextTable::split_at(uncommented(line), delimiter)) {
    const bool is_unit = delimiter == ' ' && field.find_first_of("([") == 0;
    if (!is_unit) names.push_back(bare_name(field));
  }
  PointColumns columns{delimiter, names.size(), {}, std::nullopt, true};
  for (int d = 0; d < coordinates; ++d) {
    auto found = names.end();
    for (const std::string_view name : words(column_titles[d])) {
      if (found == names.end()) found = std::find(names.begin(), names.end(), name);
    }
    if (found == names.end() || std::count(names.begin(), names.end(), *found) > 1)
      return std::nullopt;
    columns.coordinates[d] = found - names.begin();
  }
  const Fields known{"name", "station", "receiver", "id"};
  const auto name = std::find_first_of(names.begin(), names.end(), known.begin(), known.end());
  if (name != names.end()) columns.name = name - names.begin();
  return columns;
}

/// The first that leaves the last row as many numbers as it needs.
char delimiter_of(const Line& last, int coordinates) {
  const bool is_list = last.text.find(", ") != std::string::npos;
  for (const char delimiter : {';', '|', '\t', ' ', ','}) {
    const Fields fields = TextTable::split_at(last.text, delimiter);
    if (fields.size() > 1 &&
        TextTable::count_numbers(fields) >= static_cast<std::size_t>(coordinates) &&
        !(delimiter == ' ' && is_list))
      return delimiter;
  }
  return last.text.find(';') != std::string::npos   ? ';'
         : last.text.find(',') != std::string::npos ? ','
                                                    : ' ';
}

/// For a table without a heading.
PointColumns columns_of_row(const std::filesystem::path& path, const Line& line, char delimiter,
                            int coordinates) {
  const Fields fields = TextTable::split_at(line.text, delimiter);
  const auto needed = static_cast<std::size_t>(coordinates);
  const std::string heading = "\"name," + std::string("x,y,z", 2 * coordinates - 1) + "\"";
  if (TextTable::count_numbers(fields) == 0) {
    refuse_line(path, line.number,
                "expected numbers, or a heading that names the columns as " + heading +
                    " does; a title must begin with #");
  }
  if (fields.size() == needed) return {delimiter, needed, {0, 1, 2}, std::nullopt};
  if (fields.size() == needed + 1 && !TextTable::parse_field(fields.front()))
    return {delimiter, needed + 1, {1, 2, 3}, 0};
  refuse_line(path, line.number,
              fmt::format("expected {} coordinates, perhaps after a name that is no number, but "
                          "found {} columns; or "
                          "name the columns in a heading such as {}",
                          coordinates, fields.size(), heading));
}

ListedPoint read_row(const std::filesystem::path& path, const Line& line,
                     const PointColumns& columns, int coordinates) {
  Fields fields = TextTable::split_at(line.text, columns.delimiter);
  // Under a heading, the last cells may be empty.
  if (columns.from_heading && columns.delimiter != ' ' && fields.size() < columns.count)
    fields.resize(columns.count);
  if (fields.size() != columns.count)
    refuse_line(path, line.number,
                fmt::format("expected {} columns, found {}", columns.count, fields.size()));
  ListedPoint point{columns.name ? fields[*columns.name] : "", {}, line.number};
  for (int d = 0; d < coordinates; ++d) {
    const std::string& field = fields[columns.coordinates[d]];
    const std::optional<double> number = TextTable::parse_field(field);
    if (!number || !std::isfinite(*number))
      refuse_line(path, line.number,
                  fmt::format("expected a number for {}, found {}", "xyz"[d], excerpt(field)));
    point.position[d] = *number;
  }
  return point;
}

}  // namespace

std::vector<ListedPoint> read_point_table(const std::filesystem::path& path,
                                          const std::vector<Line>& all_lines, int coordinates) {
  const std::vector<Line> lines = without_remarks(all_lines);
  const auto last = std::find_if_not(lines.rbegin(), lines.rend(), TextTable::is_comment);
  if (last == lines.rend()) throw InputError(path.string() + " lists no points");
  const char delimiter = delimiter_of(*last, coordinates);
  const std::size_t width = TextTable::split_at(last->text, delimiter).size();
  const auto needed = static_cast<std::size_t>(coordinates);
  const auto is_whole_row = [&](const Line& line) {
    const Fields fields = TextTable::split_at(line.text, delimiter);
    return !TextTable::is_comment(line) && fields.size() == width &&
           TextTable::count_numbers(fields) >= needed;
  };
  // A title has another shape than the rows, and is words with at most a few numbers among them.
  const auto is_title = [&](const Line& line) {
    const Fields fields = TextTable::split_at(line.text, delimiter);
    const std::size_t numbers = TextTable::count_numbers(fields);
    return TextTable::is_comment(line) || (fields.size() != width && numbers < needed &&
                                           (numbers == 0 || fields.size() > numbers + 1));
  };
  std::optional<PointColumns> columns;
  auto line = lines.begin();
  for (; line != lines.end() && !columns && !is_whole_row(*line); ++line) {
    columns = columns_of_heading(*line, delimiter, coordinates);
    if (columns && columns->count < width) columns.reset();
  }
  if (!columns) {
    line = std::find_if_not(lines.begin(), lines.end(), is_title);
    columns = columns_of_row(path, *line, delimiter, coordinates);
  }
  std::vector<ListedPoint> points;
  for (; line != lines.end(); ++line) {
    if (!TextTable::is_comment(*line))
      points.push_back(read_row(path, *line, *columns, coordinates));
  }
  if (points.empty()) throw InputError(path.string() + " lists no points");
  return points;
}

}  // namespace dualdyn
