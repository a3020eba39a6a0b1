#pragma once

#include <filesystem>
#include <fstream>
#include <functional>
#include <string>
#include <string_view>

namespace dualdyn {

/// A file whose every failure is a ResourceError that names it.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path, std::ios::openmode mode = std::ios::trunc);

  /// The bytes have reached the system when this returns.
  void write(std::string_view bytes);

 private:
  void check() const;

  std::filesystem::path path_;
  std::ofstream stream_;
};

/// Where a file stands until it is whole.
std::filesystem::path draft_of(const std::filesystem::path& path);

/// Writes a file whole or not at all.
void replace_file(const std::filesystem::path& path, std::string_view bytes);

/// The same with a writer of its own, and so that it also survives a loss of power. The file that
/// `write` is to make lies beside `path`, and is removed if that throws.
void replace_durably(const std::filesystem::path& path,
                     const std::function<void(const std::filesystem::path&)>& write);

/// A CSV field that spreadsheets show as the same text, and never run as a formula.
std::string csv_text(std::string_view text);

}  // namespace dualdyn
