#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace dualdyn {

inline constexpr std::size_t largest_file = std::size_t{256} << 20;  ///< in bytes
inline constexpr std::ptrdiff_t most_lines = 10'000'000;             ///< for read_lines

/// What to do with bytes that are not UTF-8, whose code page cannot be known.
enum class LegacyBytes {
  refuse,    ///< the text matters
  as_latin1  ///< only the numbers matter
};

/// A file as UTF-8 with LF line ends, whether it was saved with a byte-order mark, as UTF-16 or
/// with other line ends. Throws InputError if it cannot be read or is not text.
std::string read_text(const std::filesystem::path& path, LegacyBytes legacy);

/// The text of a file of numbers, with typographic spaces and minus signs made plain.
std::string read_plain_text(const std::filesystem::path& path);

struct Line {
  std::size_t number = 0;  ///< from 1
  std::string text;        ///< trimmed
};

/// The lines of read_plain_text.
std::vector<Line> read_lines(const std::filesystem::path& path);

/// Throws an InputError that names the file and the line.
[[noreturn]] void refuse_line(const std::filesystem::path& path, std::size_t line,
                              const std::string& reason);

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

/// The runs of characters between separators.
std::vector<std::string_view> words(std::string_view text, std::string_view separators = " \t");

/// In quotes and cut to a length that suits a message.
std::string excerpt(std::string_view text);

}  // namespace dualdyn
