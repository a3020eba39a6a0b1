#include "text/output_file.hpp"

#include <cerrno>
#include <cstring>
#include <system_error>
#include <utility>

#include <dualdyn/error.hpp>

namespace dualdyn {

OutputFile::OutputFile(std::filesystem::path path)
    : path_(std::move(path)), stream_(path_, std::ios::binary) {
  check();
}

void OutputFile::write(std::string_view bytes) {
  stream_.write(bytes.data(), static_cast<std::streamsize>(bytes.size())).flush();
  check();
}

void OutputFile::check() const {
  if (!stream_) throw ResourceError("cannot write " + path_.string() + ": " + std::strerror(errno));
}

void replace_file(const std::filesystem::path& path, std::string_view bytes) {
  const std::filesystem::path draft = path.string() + ".part";
  OutputFile(draft).write(bytes);
  std::error_code error;
  std::filesystem::rename(draft, path, error);
  if (error) throw ResourceError("cannot write " + path.string() + ": " + error.message());
}

std::string csv_text(std::string_view text) {
  std::string field = text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  for (const char letter : text) field.append(letter == '"' ? 2 : 1, letter);
  return field.find_first_of("\",;\t\n\r") == std::string::npos ? field : '"' + field + '"';
}

}  // namespace dualdyn
