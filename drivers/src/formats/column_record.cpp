#include <algorithm>
#include <cctype>
#include <utility>

#include <dualdyn/error.hpp>

#include <fmt/core.h>

#include "formats/record.hpp"
#include "text/numbers.hpp"

namespace dualdyn {
namespace {

using Fields = std::vector<std::string>;

bool is_blank(const Line& line) {
  return line.text.find_first_not_of(",;| \t\"") == std::string::npos;
}
bool is_comment(const Line& line) {
  return line.text.find_first_of("#%!") == 0;
}

/// Empty fields at the end are dropped. A space as delimiter stands for any run of blanks.
Fields split(std::string_view text, char delimiter) {
  Fields fields(1);
  bool in_quotes = false;
  for (const char letter : text) {
    if (letter == '"') {
      in_quotes = !in_quotes;
    } else if (in_quotes || (letter != delimiter && (delimiter != ' ' || letter != '\t'))) {
      fields.back() += letter;
    } else if (delimiter != ' ' || !fields.back().empty()) {
      fields.emplace_back();
    }
  }
  for (std::string& field : fields) field = std::string(trimmed(field));
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

std::optional<double> parse_field(std::string field) {
  std::replace(field.begin(), field.end(), ',', '.');
  return parse_number(field);
}

bool all_numbers(const Fields& fields) {
  return std::all_of(fields.begin(), fields.end(),
                     [](const std::string& field) { return parse_field(field).has_value(); });
}

/// The delimiter that makes two numbers of the last line of numbers; else a semicolon, which leaves
/// a single column whole. Commas within a field are decimal commas.
char find_delimiter(const std::vector<Line>& lines) {
  for (auto line = lines.rbegin(); line != lines.rend(); ++line) {
    if (is_blank(*line) || is_comment(*line)) continue;
    for (const char delimiter : {';', '|', ' ', ','}) {
      const Fields fields = split(line->text, delimiter);
      const bool list = delimiter == ' ' && (line->text.find(", ") != std::string::npos ||
                                             line->text.find(",\t") != std::string::npos);
      if (fields.size() > 1 && all_numbers(fields) && !list) return delimiter;
    }
    if (line->text.find(',') == std::string::npos && all_numbers(split(line->text, ';'))) break;
  }
  return ';';
}

/// A title or column names, as against a row of numbers with a fault in it.
bool is_heading(const Line& line, char delimiter) {
  const Fields fields = split(line.text, delimiter);
  if (all_numbers(fields)) return false;
  const auto letters = std::count_if(line.text.begin(), line.text.end(),
                                     [](unsigned char c) { return std::isalpha(c) != 0; });
  return fields.size() > 2 || line.text.find_first_of("+-.0123456789") != 0 || letters > 4;
}

class ColumnReader {
 public:
  ColumnReader(const std::filesystem::path& path, char delimiter)
      : path_(path), delimiter_(delimiter) {}

  void read(const Line& line) {
    if (is_blank(line)) return;
    if (record_.values.empty() && (is_comment(line) || is_heading(line, delimiter_))) {
      read_heading(line);
    } else if (!is_comment(line)) {
      read_row(line);
    }
  }

  Record finish() {
    if (record_.values.empty()) {
      throw InputError(path_.string() +
                       " is no PEER or SMC record and has no row of just one or two numbers");
    }
    record_.heading += names_;
    const std::string heading = lower_case(record_.heading);
    for (const char* mark : {"(ms)", "[ms]", "msec", "millisec", "_ms,", "_ms;", "_ms ", "_ms\t"}) {
      if (heading.find(mark) == std::string::npos) continue;
      for (double& time : record_.times) time /= 1000;
      break;
    }
    return std::move(record_);
  }

 private:
  /// The last line names the columns. Of a title, only what may state the unit counts.
  void read_heading(const Line& line) {
    heading_size_ += line.text.size();
    if (heading_size_ > longest_record_text) {
      refuse_line(path_, line.number,
                  "found no row of just one or two numbers within the limit of 1 MiB of text");
    }
    const std::string earlier = lower_case(std::exchange(names_, line.text));
    for (const char* mark : {"(", "[", "unit", "acc", " in ", "m/s"}) {
      if (earlier.find(mark) == std::string::npos) continue;
      record_.heading += earlier + " ";
      break;
    }
    const Fields names = split(lower_case(line.text), delimiter_);
    time_is_last_ = names.size() == 2 && names[1].rfind("time", 0) == 0;
  }

  void read_row(const Line& line) {
    std::vector<double> row;
    for (const std::string& field : split(line.text, delimiter_)) {
      const std::optional<double> number = parse_field(field);
      if (!number) refuse_line(path_, line.number, "expected a number, found " + excerpt(field));
      has_point_ = has_point_ || field.find('.') != std::string::npos;
      has_comma_ = has_comma_ || field.find(',') != std::string::npos;
      row.push_back(*number);
    }
    if (has_point_ && has_comma_) {
      refuse_line(path_, line.number,
                  "the numbers have both points and commas; use one decimal sign and no thousands "
                  "separator");
    }
    if (record_.values.empty()) columns_ = row.size();
    if (columns_ > 2) {
      refuse_line(path_, line.number,
                  fmt::format("expected one column of values or two of time and value, found {}",
                              columns_));
    }
    if (row.size() != columns_) {
      refuse_line(
          path_, line.number,
          fmt::format("expected {} columns as in the rows above, found {}", columns_, row.size()));
    }
    if (columns_ == 2) {
      if (time_is_last_) std::swap(row[0], row[1]);
      if (!record_.times.empty() && row[0] <= record_.times.back()) {
        refuse_line(path_, line.number,
                    fmt::format("the times in the first column must rise, but {} follows {}{}",
                                row[0], record_.times.back(),
                                delimiter_ == ',' && !has_point_
                                    ? "; if this is one column with decimal commas, write points"
                                    : ""));
      }
      record_.times.push_back(row[0]);
    }
    record_.values.push_back(row.back());
  }

  const std::filesystem::path& path_;
  char delimiter_;
  Record record_;
  std::string names_;
  std::size_t heading_size_ = 0;
  std::size_t columns_ = 0;
  bool time_is_last_ = false;
  bool has_point_ = false;
  bool has_comma_ = false;
};

}  // namespace

Record parse_column_record(const std::filesystem::path& path, const std::vector<Line>& lines) {
  ColumnReader reader(path, find_delimiter(lines));
  for (const Line& line : lines) reader.read(line);
  return reader.finish();
}

}  // namespace dualdyn
