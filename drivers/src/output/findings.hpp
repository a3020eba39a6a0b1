#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace dualdyn {

/// A number or a text in a table.
struct TableCell {
  TableCell(std::string text) : text(std::move(text)) {}
  TableCell(const char* text) : text(text) {}
  template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
  TableCell(Number number) : number(static_cast<double>(number)) {}

  bool operator==(const TableCell& other) const {
    return number == other.number && text == other.text;
  }

  std::optional<double> number;
  std::string text;
};

/// Cells that rows must have, by column.
using Selection = std::map<std::string, TableCell>;

struct Table {
  std::string name;
  std::vector<std::string> columns;
  std::vector<std::vector<TableCell>> rows;

  void add(std::vector<TableCell> row);

  /// The numbers of a column in the selected rows.
  std::vector<double> select(const std::string& column, const Selection& selection = {}) const;

  std::string csv() const;
};

struct Axis {
  std::string column;
  std::string label;
  bool log = false;
  std::vector<double> range{};  ///< both ends, or empty to fit the data
};

/// How to draw a table. The names are those of its columns, and may be empty.
struct Figure {
  std::string name;
  std::string title;
  std::string table;
  Axis x;
  Axis y;
  std::string colour{};  ///< a line for each value
  std::string panel{};   ///< a panel for each value
  std::string dashes{};  ///< a kind of line for each value
  Selection only{};
  std::string dot_size{};  ///< draws dots of this size instead of lines: the pattern of a matrix
  bool stacked = false;    ///< puts wide panels one under the other
};

/// What a study or a benchmark produces.
struct Findings {
  std::deque<Table> tables;
  std::vector<Figure> figures;

  /// Stays valid as more are added.
  Table& add_table(std::string name, std::vector<std::string> columns);
  const Table& table(const std::string& name) const;
};

}  // namespace dualdyn
