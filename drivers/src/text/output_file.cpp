#include "text/output_file.hpp"

#include <cerrno>
#include <cstring>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <unistd.h>

#include <dualdyn/error.hpp>

namespace dualdyn {
namespace {

/// Returns 0, or the error's number.
int sync_to_disk(const std::filesystem::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return errno;
  const int error = fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
  close(descriptor);
  return error;
}

void replace_with(const std::filesystem::path& path,
                  const std::function<void(const std::filesystem::path&)>& write) {
  const std::filesystem::path draft = draft_of(path);
  std::error_code error;
  try {
    write(draft);
  } catch (...) {
    std::filesystem::remove(draft, error);
    throw;
  }
  std::filesystem::rename(draft, path, error);
  if (error) throw ResourceError("cannot write " + path.string() + ": " + error.message());
}

}  // namespace

OutputFile::OutputFile(std::filesystem::path path, std::ios::openmode mode)
    : path_(std::move(path)), stream_(path_, std::ios::binary | mode) {
  check();
}

void OutputFile::write(std::string_view bytes) {
  stream_.write(bytes.data(), static_cast<std::streamsize>(bytes.size())).flush();
  check();
}

void OutputFile::check() const {
  if (!stream_) throw ResourceError("cannot write " + path_.string() + ": " + std::strerror(errno));
}

std::filesystem::path draft_of(const std::filesystem::path& path) {
  return path.string() + ".part";
}

void replace_file(const std::filesystem::path& path, std::string_view bytes) {
  replace_with(path, [&](const std::filesystem::path& draft) { OutputFile(draft).write(bytes); });
}

void replace_durably(const std::filesystem::path& path,
                     const std::function<void(const std::filesystem::path&)>& write) {
  replace_with(path, [&](const std::filesystem::path& draft) {
    write(draft);
    if (const int error = sync_to_disk(draft))
      throw ResourceError("cannot write " + draft.string() + ": " + std::strerror(error));
  });
  sync_to_disk(std::filesystem::absolute(path).parent_path());  // either name is a whole file
}

std::string csv_text(std::string_view text) {
  std::string field = text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  for (const char letter : text) field.append(letter == '"' ? 2 : 1, letter);
  return field.find_first_of("\",;\t\n\r") == std::string::npos ? field : '"' + field + '"';
}

}  // namespace dualdyn
