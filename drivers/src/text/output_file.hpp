#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

namespace dualdyn {

/// A file whose every failure is a ResourceError that names it.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path);

  /// The bytes have reached the system when this returns.
  void write(std::string_view bytes);

 private:
  void check() const;

  std::filesystem::path path_;
  std::ofstream stream_;
};

/// Writes a file whole or not at all.
void replace_file(const std::filesystem::path& path, std::string_view bytes);

/// A CSV field that spreadsheets show as the same text, and never run as a formula.
std::string csv_text(std::string_view text);

}  // namespace dualdyn
