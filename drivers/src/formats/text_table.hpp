#pragma once

#include <optional>
#include <string>
#include <vector>

#include "text/text_file.hpp"

namespace dualdyn {

/// The lines of a table of numbers as people and spreadsheets write it: where its rows begin, how
/// they are split, and what the text above says. The path and the lines must outlive it.
class TextTable {
 public:
  using Fields = std::vector<std::string>;

  /// Throws InputError if no line is a row of numbers.
  TextTable(const std::filesystem::path& path, const std::vector<Line>& lines);

  /// With decimal points or commas.
  static std::optional<double> parse_field(std::string field);

  static std::size_t count_numbers(const Fields& fields);
  static bool is_blank(const Line& line);
  static bool is_comment(const Line& line);

  /// Empty fields at the end are dropped. A space as delimiter stands for any run of blanks.
  static Fields split_at(std::string_view text, char delimiter);

  char delimiter() const { return delimiter_; }
  Fields split(const Line& line) const;

  /// Without empty lines and comments. A row may have cells that are no numbers.
  const std::vector<const Line*>& rows() const { return rows_; }
  const std::vector<const Line*>& titles() const { return titles_; }

  /// The cells in a whole row.
  std::size_t columns() const { return columns_; }

  /// In lower case, with the units from a second row of text. Empty unless every column has one.
  Fields names() const;

 private:
  void find_delimiter(const std::vector<Line>& lines);
  bool is_heading(const Line& line) const;
  bool is_faulty_row(std::size_t title) const;
  Fields names_in(const Line& line) const;

  char delimiter_ = ';';
  std::size_t columns_with_text_ = 0;  // of a table that has a column of text
  std::size_t columns_ = 0;
  std::vector<const Line*> titles_;
  std::vector<const Line*> rows_;
};

}  // namespace dualdyn
