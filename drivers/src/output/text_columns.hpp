#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <fmt/core.h>

namespace dualdyn {

using TextRow = std::vector<std::string>;

/// Indented lines, with the first `left` columns flush left and the others flush right.
inline std::string as_columns(const std::vector<TextRow>& rows, std::size_t left = 1) {
  std::vector<std::size_t> widths;
  for (const TextRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const TextRow& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      text += i < left ? fmt::format("  {:<{}}", row[i], widths[i])
                       : fmt::format("  {:>{}}", row[i], widths[i]);
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

}  // namespace dualdyn
