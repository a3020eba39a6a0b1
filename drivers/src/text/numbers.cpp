#include "text/numbers.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "text/text_file.hpp"

namespace dualdyn {

std::optional<double> parse_number(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  std::string plain(text);
  std::replace_if(
      plain.begin(), plain.end(), [](char c) { return c == 'D' || c == 'd'; }, 'e');
  double value = 0.0;
  const char* end = plain.data() + plain.size();
  const auto [stop, error] = std::from_chars(plain.data(), end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<std::vector<double>> parse_packed_numbers(std::string_view line) {
  std::vector<double> numbers;
  for (std::string_view word : words(line)) {
    while (!word.empty()) {
      std::size_t end = word.find_first_of("+-", 1);
      while (end != std::string_view::npos &&
             std::string_view("eEdD").find(word[end - 1]) != std::string_view::npos) {
        end = word.find_first_of("+-", end + 1);
      }
      const std::optional<double> number = parse_number(word.substr(0, end));
      if (!number) return std::nullopt;
      numbers.push_back(*number);
      word.remove_prefix(std::min(end, word.size()));
    }
  }
  return numbers;
}

std::optional<std::vector<double>> parse_fixed_numbers(std::string_view line, std::size_t width) {
  if (auto numbers = parse_packed_numbers(line)) return numbers;
  std::vector<double> numbers;
  while (!line.empty()) {
    const std::size_t begin = line.size() - std::min(line.size(), width);
    const std::string_view field = trimmed(line.substr(begin));
    const std::optional<double> number = parse_number(field);
    if (!number || field.find('.') == std::string_view::npos) return std::nullopt;
    numbers.push_back(*number);
    line = line.substr(0, begin);
  }
  std::reverse(numbers.begin(), numbers.end());
  return numbers;
}

}  // namespace dualdyn
