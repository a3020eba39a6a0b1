#include "formats/text_table.hpp"

#include <algorithm>
#include <cctype>

#include <dualdyn/error.hpp>

#include "formats/record.hpp"
#include "text/numbers.hpp"

namespace dualdyn {
namespace {

using Fields = TextTable::Fields;

/// What spreadsheets and programs write into a cell that has no number.
bool is_missing(std::string_view field) {
  const std::vector<std::string_view> marks = words(
      "nan -nan nat na n/a null none inf -inf +inf infinity -infinity - ? #n/a #value! #div/0! "
      "#ref! #num! #name? #null!");
  return field.empty() || std::count(marks.begin(), marks.end(), lower_case(field)) > 0;
}

/// Dashes under the names, as a line or in the place of units.
bool is_rule(const Fields& fields) {
  return fields.size() > 1 &&
         std::all_of(fields.begin(), fields.end(), [](const std::string& field) {
           return field.find_first_not_of('-') == std::string::npos;
         });
}

/// The delimiter that makes so many numbers of a line, or more, and with `only` nothing else.
std::optional<char> delimiter_for(const Line& line, std::size_t numbers, bool only) {
  const bool list =
      line.text.find(", ") != std::string::npos || line.text.find(",\t") != std::string::npos;
  for (const char delimiter : {';', '|', ' ', ','}) {
    const Fields fields = TextTable::split_at(line.text, delimiter);
    const std::size_t found = TextTable::count_numbers(fields);
    if (found >= numbers && (!only || found == fields.size()) && !(delimiter == ' ' && list))
      return delimiter;
  }
  return std::nullopt;
}

}  // namespace

/// A lone "" is how an empty cell of a single column is written.
bool TextTable::is_blank(const Line& line) {
  return line.text != "\"\"" && line.text.find_first_not_of(",;| \t\"") == std::string::npos;
}

bool TextTable::is_comment(const Line& line) {
  return line.text.find_first_of("#%!") == 0 &&
         !is_missing(std::string_view(line.text).substr(0, line.text.find_first_of(",;| \t")));
}

Fields TextTable::split_at(std::string_view text, char delimiter) {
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

TextTable::TextTable(const std::filesystem::path& path, const std::vector<Line>& lines) {
  find_delimiter(lines);
  std::size_t title_size = 0;
  for (const Line& line : lines) {
    if (is_blank(line)) continue;
    if (rows_.empty() && (is_comment(line) || is_heading(line))) {
      titles_.push_back(&line);
      title_size += line.text.size();
      if (title_size > longest_record_text)
        refuse_line(path, line.number, "found no row of numbers within the limit of 1 MiB of text");
    } else if (!is_comment(line)) {
      rows_.push_back(&line);
    }
  }
  if (rows_.empty())
    throw InputError(path.string() +
                     " is in no known format of records, and has no row of numbers");
  columns_ = std::max(columns_with_text_, split(*rows_.front()).size());
  std::size_t kept = titles_.size();
  while (kept > 0 && is_faulty_row(kept - 1)) --kept;
  rows_.insert(rows_.begin(), titles_.begin() + static_cast<std::ptrdiff_t>(kept), titles_.end());
  titles_.resize(kept);
}

std::optional<double> TextTable::parse_field(std::string field) {
  std::replace(field.begin(), field.end(), ',', '.');
  return parse_number(field);
}

std::size_t TextTable::count_numbers(const Fields& fields) {
  return std::count_if(fields.begin(), fields.end(), parse_field);
}

Fields TextTable::split(const Line& line) const {
  return split_at(line.text, delimiter_);
}

/// It is the one that makes two numbers or more of the last line of numbers. Else it is a
/// semicolon, which leaves a single column whole. Commas within a field are decimal commas.
void TextTable::find_delimiter(const std::vector<Line>& lines) {
  const Line* last = nullptr;
  bool after_single = false;
  for (auto line = lines.rbegin(); line != lines.rend(); ++line) {
    if (is_blank(*line) || is_comment(*line)) continue;
    if (last == nullptr) last = &*line;
    // A single number may be the rest of a series with several to a line.
    const std::optional<char> found = delimiter_for(*line, after_single ? 3 : 2, true);
    delimiter_ = found.value_or(delimiter_);
    if (found || after_single) return;
    after_single =
        line->text.find(',') == std::string::npos && parse_number(trimmed(line->text)).has_value();
    if (!after_single && line->text.find(',') == std::string::npos && split(*line).size() == 1 &&
        count_numbers(split(*line)) == 1)
      return;
  }
  if (last == nullptr || after_single) return;
  if (const std::optional<char> found = delimiter_for(*last, 2, false)) {
    delimiter_ = *found;
    columns_with_text_ = split(*last).size();
  }
}

/// A title or column names, as against a row of numbers with a fault in it.
bool TextTable::is_heading(const Line& line) const {
  const Fields fields = split(line);
  const std::size_t numbers = count_numbers(fields);
  if (is_rule(fields)) return true;
  if (numbers == fields.size()) return fields.empty();
  if (columns_with_text_ > 0) return fields.size() != columns_with_text_ || numbers < 2;
  const auto letters = std::count_if(line.text.begin(), line.text.end(),
                                     [](unsigned char c) { return std::isalpha(c) != 0; });
  return fields.size() > 2 || line.text.find_first_of("+-.0123456789") != 0 || letters > 4;
}

/// Whether a title just above the rows is one of them. It is if it has only numbers and marks for
/// none. It also is if it has the table's shape and begins with an earlier time, or has a row's
/// values and stands under the names.
bool TextTable::is_faulty_row(std::size_t title) const {
  const Line& line = *titles_[title];
  const Fields fields = split(line);
  if (is_comment(line) || fields.size() > columns_ || is_rule(fields)) return false;
  if (std::all_of(fields.begin(), fields.end(),
                  [](const std::string& field) { return is_missing(field) || parse_field(field); }))
    return true;
  if (columns_ == 1 || fields.size() != columns_) return false;
  if (const std::optional<double> time = parse_field(fields.front())) {
    const Fields next = split(*rows_.front());
    return !next.empty() && time < parse_field(next.front());
  }
  const Fields above = title > 0 ? names_in(*titles_[title - 1]) : Fields();
  return count_numbers(fields) + 1 == columns_ && above.size() == columns_ &&
         count_numbers(above) == 0 && (above[0].rfind("time", 0) == 0 || above[0] == "t");
}

/// Where blanks are the delimiter, tabs go first, and a unit in brackets stays with its name.
Fields TextTable::names_in(const Line& line) const {
  std::string text = lower_case(line.text);
  if (is_comment(line)) text = trimmed(std::string_view(text).substr(1));
  if (Fields tabbed = split_at(text, '\t'); delimiter_ == ' ' && tabbed.size() == columns_)
    return tabbed;
  Fields names;
  for (const std::string& field : split_at(text, delimiter_)) {
    if (delimiter_ == ' ' && !names.empty() && text.find_first_of("([") != 0 &&
        field.find_first_of("([") == 0) {
      names.back() += " " + field;
    } else {
      names.push_back(field);
    }
  }
  return names;
}

Fields TextTable::names() const {
  Fields names = titles_.empty() ? Fields() : names_in(*titles_.back());
  if (names.size() != columns_) return {};
  const Fields above = titles_.size() > 1 ? names_in(*titles_[titles_.size() - 2]) : Fields();
  const bool are_units =
      names.front().size() <= 5 && above.size() == columns_ && above.front().rfind("time", 0) == 0;
  for (std::size_t i = 0; i < columns_ && are_units; ++i)
    names[i] = above[i] + " (" + names[i] + ")";
  return names;
}

}  // namespace dualdyn
