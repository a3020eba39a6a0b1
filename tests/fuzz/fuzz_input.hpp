#pragma once

#include <unistd.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>

#include <dualdyn/error.hpp>

namespace dualdyn::fuzz {

/// The bytes as a file, so that the readers are entered as users enter them, decoding and all.
class InputFile {
 public:
  InputFile(const std::uint8_t* bytes, std::size_t size)
      : path_(std::filesystem::temp_directory_path() /
              ("dualdyn-fuzz-" + std::to_string(getpid()))) {
    std::ofstream(path_, std::ios::binary)
        .write(reinterpret_cast<const char*>(bytes), static_cast<std::streamsize>(size));
  }
  ~InputFile() { std::remove(path_.c_str()); }
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

inline void require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

inline void check_refusal(const InputError& error, const InputFile& file) {
  require(std::string(error.what()).rfind(file.path().string(), 0) == 0, "errors name the file");
}

}  // namespace dualdyn::fuzz
