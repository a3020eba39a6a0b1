#include "programs/own_files.hpp"

#include <dlfcn.h>

namespace dualdyn {
namespace {

namespace fs = std::filesystem;

/// The program or the library that holds this code.
fs::path own_binary() {
  static const char mark = 0;
  std::error_code absent;
  Dl_info found{};
  // For a program, dladdr gives only the name by which it was started.
  if (dladdr(&mark, &found) != 0 && fs::path(found.dli_fname).filename().string().find("lib") == 0)
    return fs::canonical(found.dli_fname, absent);
  return fs::canonical("/proc/self/exe", absent);
}

}  // namespace

std::optional<fs::path> find_nearby(const std::vector<fs::path>& paths) {
  const fs::path folder = own_binary().parent_path();
  for (const fs::path& path : paths) {
    std::error_code absent;
    const fs::path file = (folder / path).lexically_normal();
    if (!folder.empty() && fs::exists(file, absent)) return file;
  }
  return std::nullopt;
}

}  // namespace dualdyn
