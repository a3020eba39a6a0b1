#include "output/findings.hpp"

#include <algorithm>
#include <stdexcept>

#include <fmt/format.h>

#include "text/output_file.hpp"

namespace dualdyn {

void Table::add(std::vector<TableCell> row) {
  if (row.size() != columns.size()) throw std::logic_error("a row does not fit the table " + name);
  rows.push_back(std::move(row));
}

std::vector<double> Table::select(const std::string& column, const Selection& selection) const {
  const auto place = [&](const std::string& wanted) {
    return std::find(columns.begin(), columns.end(), wanted) - columns.begin();
  };
  std::vector<double> numbers;
  for (const std::vector<TableCell>& row : rows) {
    const auto matches = [&](const auto& entry) {
      return row.at(place(entry.first)) == entry.second;
    };
    if (std::all_of(selection.begin(), selection.end(), matches))
      numbers.push_back(row.at(place(column)).number.value());
  }
  return numbers;
}

std::string Table::csv() const {
  std::string text = fmt::format("{}\n", fmt::join(columns, ","));
  for (const std::vector<TableCell>& row : rows) {
    for (const TableCell& cell : row)
      text += (cell.number ? fmt::format("{:.12g}", *cell.number) : csv_text(cell.text)) + ',';
    text.back() = '\n';
  }
  return text;
}

Table& Findings::add_table(std::string name, std::vector<std::string> columns) {
  return tables.emplace_back(Table{std::move(name), std::move(columns), {}});
}

const Table& Findings::table(const std::string& name) const {
  return tables.at(std::find_if(tables.begin(), tables.end(),
                                [&](const Table& table) { return table.name == name; }) -
                   tables.begin());
}

}  // namespace dualdyn
