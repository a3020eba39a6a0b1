#include "formats/gismo_numbers.hpp"

#include <cmath>
#include <cstdint>
#include <cstring>

#include <fmt/core.h>

#include "text/numbers.hpp"
#include "text/text_file.hpp"

namespace dualdyn {
namespace {

/// Of a number in base64; 0 for text.
std::size_t gismo_number_bytes(const XmlDocument& xml, pugi::xml_node element) {
  const std::string format = lower_case(attribute_text(element, "format"));
  if (format.empty() || format == "ascii") return 0;
  if (format == "b64float64") return sizeof(double);
  if (format == "b64float32") return sizeof(float);
  xml.refuse(element, fmt::format("the number format {} is not supported; save the file as ASCII",
                                  excerpt(attribute_text(element, "format"))));
}

std::vector<std::uint8_t> decode_base64(Scanner text) {
  constexpr std::string_view alphabet =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::vector<std::uint8_t> bytes;
  unsigned waiting = 0;
  int bits = 0;
  bool padded = false;
  while (!text.at_end()) {
    const std::string_view word = text.word("base64");
    for (const char letter : word) {
      padded = padded || letter == '=';
      if (letter == '=') continue;
      const std::size_t digit = alphabet.find(letter);
      if (padded || digit == std::string_view::npos) text.refuse(excerpt(word) + " is not base64");
      waiting = (waiting << 6 | digit) & 0xffff;
      bits += 6;
      if (bits < 8) continue;
      bits -= 8;
      bytes.push_back(static_cast<std::uint8_t>(waiting >> bits));
    }
  }
  return bytes;
}

template <class Float, class Bits>
double from_little_endian(const std::uint8_t* bytes) {
  Bits bits = 0;
  for (std::size_t i = 0; i < sizeof bits; ++i) bits |= Bits{bytes[i]} << 8 * i;
  Float number = 0;
  std::memcpy(&number, &bits, sizeof number);
  return number;
}

std::vector<double> read_binary_numbers(const XmlDocument& xml, pugi::xml_node element,
                                        std::size_t size) {
  const std::vector<std::uint8_t> bytes = decode_base64(xml.text(element));
  if (bytes.size() % size != 0)
    xml.refuse(element, fmt::format("the base64 data ends within a number of {} bytes", size));
  std::vector<double> numbers;
  for (std::size_t at = 0; at < bytes.size(); at += size) {
    numbers.push_back(size == sizeof(double)
                          ? from_little_endian<double, std::uint64_t>(&bytes[at])
                          : from_little_endian<float, std::uint32_t>(&bytes[at]));
    if (!std::isfinite(numbers.back()))
      xml.refuse(element,
                 fmt::format("number {} of the base64 data is not finite", numbers.size()));
  }
  return numbers;
}

double read_decimal_or_fraction(Scanner& text, const std::string& what) {
  const std::string_view word = text.peek();
  if (const std::size_t bar = word.find('/'); bar != std::string_view::npos) {
    const double value = parse_number(word.substr(0, bar)).value_or(NAN) /
                         parse_number(word.substr(bar + 1)).value_or(NAN);
    if (std::isfinite(value)) {
      text.word(what);
      return value;
    }
  }
  return text.number(what);
}

}  // namespace

Index count_gismo_numbers(const XmlDocument& xml, pugi::xml_node element) {
  const std::size_t size = gismo_number_bytes(xml, element);
  if (size == 0) return xml.text(element).count();
  return static_cast<Index>(decode_base64(xml.text(element)).size() / size);
}

std::vector<double> read_gismo_numbers(const XmlDocument& xml, pugi::xml_node element,
                                       const std::string& what, Index count) {
  const Index found = count_gismo_numbers(xml, element);
  const std::size_t size = gismo_number_bytes(xml, element);
  std::vector<double> numbers;
  // A word that is no number is the likelier cause of a wrong count, so the words come first.
  for (Scanner text = xml.text(element); size == 0 && !text.at_end();) {
    const double number = read_decimal_or_fraction(text, what);
    if (found == count) numbers.push_back(number);
  }
  if (found != count)
    xml.refuse(element, fmt::format("expected {} {}, found {}", count, what, found));
  return size == 0 ? numbers : read_binary_numbers(xml, element, size);
}

}  // namespace dualdyn
