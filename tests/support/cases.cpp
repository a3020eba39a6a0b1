#include "support/cases.hpp"

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <iostream>
#include <random>
#include <sstream>

#include "commands/command_line.hpp"

namespace dualdyn::test {

const std::string cube_case = R"([geometry]
box = [1.0, 1.0, 1.0]
degree = 2
subdivisions = 2
[material]
model = "elastic"
density = 1.0
young = 1.0
poisson = 0.3
[[boundary]]
side = "w0"
fix = "all"
[time]
end = 1.0
)";

const std::string square_file = R"(# nurbs mesh v.2.1
2 2 1 0 0
PATCH 1
2 1
3 2
0 0 0 1 1 1
0 0 1 1
0 0.5 1 0 0.5 1
0 0 0 1 1 1
1 1 1 1 1 1
)";

std::string changed(std::string text, const std::string& old, const std::string& with) {
  return text.replace(text.find(old), old.size(), with);
}

const Json& reference_values() {
  static const Json values =
      Json::parse(read_file(DUALDYN_SOURCE_DIR "/tests/support/reference_values.json"));
  return values;
}

std::optional<std::filesystem::path> shared_data() {
  const char* folder = std::getenv("DUALDYN_SHARED_DIR");
  if (folder != nullptr && *folder != '\0') return std::filesystem::path(folder) / "data";
  std::cout << "SKIPPED: needs the public data files; set DUALDYN_SHARED_DIR\n";
  return std::nullopt;
}

std::string read_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

std::vector<std::vector<double>> read_rows(const std::filesystem::path& path) {
  std::istringstream lines(read_file(path));
  std::vector<std::vector<double>> rows;
  std::string line;
  std::getline(lines, line);
  while (std::getline(lines, line)) rows.push_back(Json::parse("[" + line + "]"));
  return rows;
}

std::vector<double> vtk_array(const std::string& file, const std::string& name) {
  const std::size_t offset =
      std::stoul(file.substr(file.find("offset=\"", file.find("Name=\"" + name)) + 8));
  const char* block = file.data() + file.find('_', file.find("<AppendedData")) + 1 + offset;
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, block, sizeof bytes);
  std::vector<double> numbers(bytes / sizeof(double));
  std::memcpy(numbers.data(), block + sizeof bytes, bytes);
  return numbers;
}

Workspace::Workspace()
    : folder_(std::filesystem::temp_directory_path() /
              ("dualdyn-test-" + std::to_string(std::random_device()()))) {
  std::filesystem::create_directories(folder_);
}

Workspace::~Workspace() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::filesystem::path Workspace::write(const std::string& name, const std::string& bytes) const {
  std::ofstream(path(name), std::ios::binary) << bytes;
  return path(name);
}

Outcome Workspace::execute(const std::string& command, const std::string& text,
                           const std::vector<std::string>& options) const {
  std::vector<std::string> arguments{command, write("case.toml", text).string()};
  if (command != "check") arguments.insert(arguments.end(), {"--output", path("out").string()});
  arguments.insert(arguments.end(), options.begin(), options.end());
  return invoke(arguments);
}

Outcome invoke(std::vector<std::string> arguments) {
  std::ostringstream out;
  std::ostringstream log;
  arguments.emplace_back("--json");
  const int code = command_line(arguments, out, log);
  return {code, Json::parse(out.str()), log.str()};
}

}  // namespace dualdyn::test
