#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

namespace dualdyn::test {

using Json = nlohmann::json;

/// The values of an independent implementation.
const Json& reference_values();

/// The folder of public data files. Without it, says that the test is skipped.
std::optional<std::filesystem::path> shared_data();

std::string read_file(const std::filesystem::path& path);

/// The rows of numbers under a CSV file's header.
std::vector<std::vector<double>> read_rows(const std::filesystem::path& path);

/// An array of doubles in the bytes of a frame.
std::vector<double> vtk_array(const std::string& file, const std::string& name);

struct Outcome {
  int code;
  Json report;
  std::string log;
};

/// A temporary folder in which to use the command line.
class Workspace {
 public:
  Workspace();
  ~Workspace();
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  std::filesystem::path path(const std::string& name) const { return folder_ / name; }
  std::filesystem::path write(const std::string& name, const std::string& bytes) const;

  /// Runs `command` on case.toml with these contents and --json. Results go to out/.
  Outcome execute(const std::string& command, const std::string& text,
                  const std::vector<std::string>& options = {}) const;

 private:
  std::filesystem::path folder_;
};

/// The command line with --json.
Outcome invoke(std::vector<std::string> arguments);

/// A unit cube of two quadratic elements each way, fixed at its foot. It has 14 lines.
extern const std::string cube_case;

/// A GeoPDEs file of the unit square, with one quadratic direction. It has 10 lines.
extern const std::string square_file;

/// With the first `old` changed.
std::string changed(std::string text, const std::string& old, const std::string& with);

}  // namespace dualdyn::test
