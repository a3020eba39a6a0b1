#include <algorithm>
#include <cmath>
#include <utility>

#include <dualdyn/error.hpp>

#include <fmt/format.h>

#include "formats/record.hpp"
#include "formats/text_table.hpp"

namespace dualdyn {
namespace {

using Fields = TextTable::Fields;

/// A column's name without its unit.
std::string_view bare(const std::string& name) {
  return trimmed(std::string_view(name).substr(0, name.find_first_of("([")));
}

bool suggests_times(const std::string& name) {
  const std::vector<std::string_view> marks = words("time|(s)|[s]|(sec)|[sec]|(ms)|[ms]", "|");
  return name == "t/s" || std::any_of(marks.begin(), marks.end(), [&](std::string_view mark) {
           return name.find(mark) != std::string::npos;
         });
}

/// Such as 1,500 or -20,000, but not 0,125.
bool may_have_thousands(std::string_view field) {
  field.remove_prefix(field.find_first_not_of("+-"));
  const std::size_t comma = field.find(',');
  return comma >= 1 && comma <= 3 && field[0] != '0' && field.size() == comma + 4 &&
         field.find_first_of("eE") == std::string_view::npos;
}

/// Finds which columns of a table are the times and the values, and reads them.
class ColumnReader {
 public:
  ColumnReader(const std::filesystem::path& path, const std::vector<Line>& lines,
               const RecordOptions& options)
      : path_(path), options_(options), table_(path, lines), names_(table_.names()) {}

  Record read() {
    first_ = has_index() ? 1 : 0;
    if (is_series()) {
      read_series();
    } else {
      time_ = find_times();
      value_ = find_values();
      refuse_counter_as_times();
      for (const Line* line : table_.rows()) read_row(*line);
      if (table_.columns() == 1) look_for_gaps();
    }
    doubt_commas();
    describe();
    return std::move(record_);
  }

 private:
  std::optional<double> cell(std::size_t row, std::size_t column) const {
    const Fields fields = table_.split(*table_.rows()[row]);
    return column < fields.size() ? TextTable::parse_field(fields[column]) : std::nullopt;
  }

  /// Whether a column grows in the first rows, and by `step` if that is given.
  bool rises(std::size_t column, std::optional<double> step = {}) const {
    for (std::size_t row = 1; row < std::min<std::size_t>(table_.rows().size(), 100); ++row) {
      const double change = cell(row, column).value_or(NAN) - cell(row - 1, column).value_or(NAN);
      if (!(change > 0.0) || (step && std::abs(change - *step) > 1e-3 * *step)) return false;
    }
    return table_.rows().size() > 1;
  }

  /// A first column that only counts the rows, as pandas writes it.
  bool has_index() const {
    return names_.size() > 1 && (names_[0].empty() || names_[0] == "index") && rises(0, 1.0);
  }

  /// Several values to a line. Under a long header it would rather be a format that is not known.
  bool is_series() const {
    if (!options_.step || options_.column || table_.columns() < 3 || !names_.empty() ||
        has_long_header())
      return false;
    return !rises(0, ends_short() ? options_.step : std::nullopt);
  }

  bool has_long_header() const { return table_.titles().size() > 8; }
  bool ends_short() const { return table_.split(*table_.rows().back()).size() < table_.columns(); }

  bool is_ragged() const {
    return std::any_of(table_.rows().begin(), table_.rows().end(), [&](const Line* line) {
      return table_.split(*line).size() != table_.columns();
    });
  }

  std::optional<std::size_t> find_times() const {
    if (table_.columns() == first_ + 1) return std::nullopt;
    for (std::size_t i = first_; i < names_.size(); ++i) {
      const bool named = names_[i].rfind("time", 0) == 0 || bare(names_[i]) == "t";
      if (named && cell(table_.rows().size() - 1, i)) return i;
    }
    for (std::size_t i = first_; i < names_.size() && table_.columns() > first_ + 2; ++i) {
      if (suggests_times(names_[i]) && rises(i)) return i;
    }
    const bool plain = table_.columns() == first_ + 2 && !options_.column;
    return plain || !options_.step || rises(first_) ? std::optional(first_) : std::nullopt;
  }

  std::size_t find_values() const {
    std::vector<std::size_t> candidates;
    for (std::size_t i = first_; i < table_.columns(); ++i) {
      const bool has_numbers = table_.columns() <= first_ + 2 || cell(0, i) ||
                               cell(table_.rows().size() / 2, i) ||
                               cell(table_.rows().size() - 1, i);
      if (i != time_ && has_numbers) candidates.push_back(i);
    }
    const std::optional<Column>& wanted = options_.column;
    const std::string name = wanted ? lower_case(wanted->name) : "";
    std::vector<std::size_t> matches;
    std::vector<std::string> choices;
    for (const std::size_t i : candidates) {
      const bool named =
          !name.empty() && !names_.empty() && (names_[i] == name || bare(names_[i]) == name);
      if (!wanted || wanted->number == i + 1 || named) matches.push_back(i);
      if (choices.size() < 20)
        choices.push_back(
            fmt::format("{}{}", i + 1, names_.empty() ? "" : " or " + excerpt(bare(names_[i]))));
    }
    if (matches.size() == 1) return matches.front();
    if (has_long_header() && is_ragged())
      throw InputError(path_.string() + " is in no known format of records, and is no plain table");
    if (candidates.empty()) throw InputError(path_.string() + " has no column of values");
    throw InputError(fmt::format(
        "{} has {} columns; give `column` as one of: {}{}", path_.string(), table_.columns(),
        fmt::join(choices, ", "),
        names_.empty() && !options_.step ? ". If they are one series, give `step` instead" : ""));
  }

  void refuse_counter_as_times() const {
    const bool named = !names_.empty() && (suggests_times(names_[0]) || bare(names_[0]) == "t");
    if (time_ != 0U || named || value_ < 2 || !rises(0, 1.0) || !rises(1)) return;
    throw InputError(path_.string() +
                     ": the first column may be the times, or only count the rows beside the times "
                     "in the second; "
                     "name the column of times `time` in a row above the numbers");
  }

  void doubt_commas() {
    if (!has_comma_ || has_decimal_comma_) return;
    const std::string doubt = "its commas may separate thousands or decimals";
    if (table_.delimiter() == ',')
      throw InputError(fmt::format("{}: {}; save it with decimal points and no thousands separator",
                                   path_.string(), doubt));
    record_.warnings.push_back(doubt + ", and are taken for decimal signs");
  }

  double number_in(const Line& line, const std::string& field) {
    const std::optional<double> number = TextTable::parse_field(field);
    if (!number) refuse_line(path_, line.number, "expected a number, found " + excerpt(field));
    has_point_ = has_point_ || field.find('.') != std::string::npos;
    if (field.find(',') != std::string::npos) {
      has_comma_ = true;
      has_decimal_comma_ = has_decimal_comma_ || !may_have_thousands(field);
    }
    if (has_point_ && has_comma_) {
      refuse_line(path_, line.number,
                  "the numbers have both points and commas; use one decimal sign and no thousands "
                  "separator");
    }
    return *number;
  }

  [[noreturn]] void refuse_length(const Line& line, std::size_t found) const {
    refuse_line(
        path_, line.number,
        fmt::format("expected {} columns as in the other rows, found {}", table_.columns(), found));
  }

  void read_series() {
    for (const Line* line : table_.rows()) {
      const Fields fields = table_.split(*line);
      const bool may_be_short = line == table_.rows().back() && fields.size() < table_.columns();
      if (fields.size() != table_.columns() && !may_be_short) refuse_length(*line, fields.size());
      for (const std::string& field : fields) record_.values.push_back(number_in(*line, field));
      check_sample_count(path_, *line, record_.values.size());
    }
    if (ends_short() || table_.rows().size() == 1) return;
    record_.warnings.push_back(
        fmt::format("it is read as one series with {} values to a line; if those are components, "
                    "give `column`",
                    table_.columns()));
  }

  /// Cells that are not used may hold anything. With blanks between them, none may be missing.
  void read_row(const Line& line) {
    const Fields fields = table_.split(line);
    const std::size_t needed =
        table_.delimiter() == ' ' ? table_.columns() : std::max(value_, time_.value_or(0)) + 1;
    if (fields.size() < needed || fields.size() > table_.columns())
      refuse_length(line, fields.size());
    if (time_) {
      const double time = number_in(line, fields[*time_]);
      if (!record_.times.empty() && time <= record_.times.back()) {
        refuse_line(
            path_, line.number,
            fmt::format("the times in {} must rise, but {} follows {}{}",
                        *time_ == 0 ? "the first column" : fmt::format("column {}", *time_ + 1),
                        time, record_.times.back(),
                        table_.delimiter() == ',' && !has_point_
                            ? "; if this is one column with decimal commas, write points"
                            : ""));
      }
      record_.times.push_back(time);
    }
    record_.values.push_back(number_in(line, fields[value_]));
  }

  /// A spreadsheet writes an empty cell of a single column as an empty line.
  void look_for_gaps() {
    const std::vector<const Line*>& rows = table_.rows();
    const auto gap = [&](std::size_t i) { return rows[i]->number - rows[i - 1]->number; };
    for (std::size_t i = 2; i < rows.size(); ++i) {
      if (gap(i) == gap(1)) continue;
      record_.warnings.push_back(fmt::format(
          "line {} has no value; if a sample is missing there, all later ones come too early",
          rows[gap(i) > gap(1) ? i : 1]->number - 1));
      return;
    }
  }

  /// Of a title, only what may state the unit counts. Of a wide table's names, only the chosen.
  void describe() {
    const bool wide = !names_.empty() && table_.columns() > 2;
    const std::vector<const Line*>& titles = table_.titles();
    std::string all;
    for (std::size_t i = 0; i < titles.size(); ++i) {
      const std::string text = lower_case(titles[i]->text);
      const bool is_last = i + 1 == titles.size();
      const bool names_columns =
          wide && (is_last || (i + 2 == titles.size() && text.rfind("time", 0) == 0));
      const std::vector<std::string_view> marks = words("(|[|unit|acc| in |m/s", "|");
      const auto is_there = [&](std::string_view mark) {
        return text.find(mark) != std::string::npos;
      };
      if (!names_columns && (is_last || std::any_of(marks.begin(), marks.end(), is_there)))
        all += text + " ";
    }
    if (!names_.empty()) record_.name = names_[value_];
    if (!names_.empty() && time_) record_.time_name = names_[*time_];
    record_.heading = wide ? all + record_.name : all;
    for (const char* mark : {"(ms)", "[ms]", "msec", "millisec", "_ms,", "_ms;", "_ms ", "_ms\t"}) {
      if (all.find(mark) != std::string::npos) record_.time_name = "ms";
    }
  }

  const std::filesystem::path& path_;
  const RecordOptions& options_;
  TextTable table_;
  Fields names_;
  std::size_t first_ = 0;  // the first column that is no index
  std::optional<std::size_t> time_;
  std::size_t value_ = 0;
  Record record_;
  bool has_point_ = false;
  bool has_comma_ = false;
  bool has_decimal_comma_ = false;
};

}  // namespace

Record parse_column_record(const std::filesystem::path& path, const std::vector<Line>& lines,
                           const RecordOptions& options) {
  return ColumnReader(path, lines, options).read();
}

}  // namespace dualdyn
