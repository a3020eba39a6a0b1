#include "text/text_file.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <iterator>
#include <utility>

#include <fmt/core.h>

#include <dualdyn/error.hpp>

namespace dualdyn {
namespace {

void check_file_size(const std::filesystem::path& path, std::uintmax_t size) {
  if (size > largest_file) {
    throw InputError(
        fmt::format("{} is larger than the limit of {} MiB", path.string(), largest_file >> 20));
  }
}

std::string read_bytes(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file)
    throw InputError(fmt::format("cannot read {}: {}", path.string(), std::strerror(errno)));
  // A pipe has no size, and is measured as it is read.
  std::error_code no_size;
  const std::uintmax_t size = std::filesystem::file_size(path, no_size);
  if (!no_size) check_file_size(path, size);
  std::string bytes;
  std::string block(std::size_t{1} << 16, '\0');
  while (file.read(block.data(), static_cast<std::streamsize>(block.size())) || file.gcount() > 0) {
    bytes.append(block, 0, file.gcount());
    check_file_size(path, bytes.size());
  }
  if (file.bad())
    throw InputError(fmt::format("cannot read {}: {}", path.string(), std::strerror(errno)));
  return bytes;
}

void append_utf8(std::string& text, char32_t code) {
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  const unsigned lead = tail == 0 ? 0U : 0xFF80U >> tail;
  text += static_cast<char>(lead | (code >> (6 * tail)));
  for (int i = tail - 1; i >= 0; --i)
    text += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3FU));
}

std::string from_utf16(const std::string& bytes, bool big_endian) {
  const auto unit = [&](std::size_t i) {
    return static_cast<char32_t>(static_cast<unsigned char>(bytes[i + (big_endian ? 0 : 1)]) << 8 |
                                 static_cast<unsigned char>(bytes[i + (big_endian ? 1 : 0)]));
  };
  std::string text;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    char32_t code = unit(i);
    if (code >> 10 == 0x36 && i + 3 < bytes.size() && unit(i + 2) >> 10 == 0x37) {
      i += 2;
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit(i) & 0x3FF);
    }
    append_utf8(text, code);
  }
  return text;
}

/// The position of the first byte that does not fit UTF-8's pattern, or npos.
std::size_t find_legacy_byte(const std::string& text) {
  for (std::size_t i = 0; i < text.size();) {
    const auto lead = static_cast<unsigned char>(text[i]);
    if (lead >= 0x80 && (lead < 0xC2 || lead > 0xF4)) return i;
    const std::size_t length = lead < 0x80 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    for (std::size_t k = 1; k < length; ++k) {
      if (i + k >= text.size() || (static_cast<unsigned char>(text[i + k]) & 0xC0) != 0x80)
        return i;
    }
    i += length;
  }
  return std::string::npos;
}

std::string replaced(std::string text, std::string_view old, std::string_view with) {
  if (text.find(old) == std::string::npos) return text;
  std::string result;
  std::size_t from = 0;
  for (std::size_t at = text.find(old); at != std::string::npos; at = text.find(old, from)) {
    result.append(text, from, at - from).append(with);
    from = at + old.size();
  }
  result.append(text, from);
  return result;
}

}  // namespace

std::string read_text(const std::filesystem::path& path, LegacyBytes legacy) {
  std::string text = read_bytes(path);
  if (text.size() >= 2) {
    // Without a mark, UTF-16 shows by the zero byte in the first, plain character.
    const bool big_endian = text.rfind("\xFE\xFF", 0) == 0 || text[0] == '\0';
    if (big_endian || text.rfind("\xFF\xFE", 0) == 0 || text[1] == '\0')
      text = from_utf16(text, big_endian);
  }
  std::size_t marks = 0;
  while (text.compare(marks, 3, "\xEF\xBB\xBF") == 0) marks += 3;
  text.erase(0, marks);
  if (!text.empty() && text.back() == '\x1A') text.pop_back();  // the end mark of DOS
  // Old programs fill their last line with NULs. Those may end a file that is otherwise text.
  const std::size_t filler = text.find('\0');
  if (filler != std::string::npos && filler > 0 && text[filler - 1] == '\n' &&
      text.size() - filler <= 82 &&
      text.find_first_not_of(std::string_view("\0\r\n", 3), filler) == std::string::npos &&
      text.back() == '\n')
    text.resize(filler);
  if (text.find('\0') != std::string::npos) {
    throw InputError(path.string() + " is not a text file; save it as UTF-8 text");
  }
  text = replaced(replaced(replaced(std::move(text), "\r\r\n", "\n"), "\r\n", "\n"), "\r", "\n");
  const std::size_t stray = find_legacy_byte(text);
  if (stray == std::string::npos) return text;
  if (legacy == LegacyBytes::refuse) {
    refuse_line(path, 1 + std::count(text.data(), text.data() + stray, '\n'),
                "this is not UTF-8, and its code page cannot be known; save the file as UTF-8");
  }
  std::string converted;
  for (const char byte : text) append_utf8(converted, static_cast<unsigned char>(byte));
  return converted;
}

std::string read_plain_text(const std::filesystem::path& path) {
  return replaced(replaced(read_text(path, LegacyBytes::as_latin1), "\u00A0", " "), "\u2212", "-");
}

std::vector<Line> read_lines(const std::filesystem::path& path) {
  const std::string text = read_plain_text(path);
  if (std::count(text.begin(), text.end(), '\n') > most_lines) {
    throw InputError(
        fmt::format("{} has more than the limit of {} lines", path.string(), most_lines));
  }
  std::vector<Line> lines;
  for (std::size_t begin = 0; begin < text.size();) {
    const std::size_t end = std::min(text.size(), text.find('\n', begin));
    lines.push_back({lines.size() + 1, std::string(trimmed({text.data() + begin, end - begin}))});
    begin = end + 1;
  }
  return lines;
}

void refuse_line(const std::filesystem::path& path, std::size_t line, const std::string& reason) {
  throw InputError(fmt::format("{}:{}: {}", path.string(), line, reason));
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\n")));
  return text.substr(0, text.find_last_not_of(" \t\n") + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string_view> words(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> found;
  for (std::size_t begin = text.find_first_not_of(separators); begin != std::string_view::npos;) {
    const std::size_t end = std::min(text.size(), text.find_first_of(separators, begin));
    found.push_back(text.substr(begin, end - begin));
    begin = text.find_first_not_of(separators, end);
  }
  return found;
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length > 0 && length < text.size() &&
         (static_cast<unsigned char>(text[length]) & 0xC0) == 0x80)
    --length;
  // A control character would act on the terminal, and not show the fault.
  std::string shown;
  for (const unsigned char letter : text.substr(0, length)) {
    shown +=
        letter < ' ' && letter != '\t' ? fmt::format("\\x{:02x}", letter) : std::string(1, letter);
  }
  return fmt::format("\"{}{}\"", shown, length < text.size() ? "..." : "");
}

}  // namespace dualdyn
