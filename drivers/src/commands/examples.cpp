#include "commands/command.hpp"
#include "programs/own_files.hpp"

namespace dualdyn {

void examples_command(const Request& request, const Console& console, Report& report) {
  namespace fs = std::filesystem;
  require_one_rank(request, "examples");
  // In an installation or a build tree, and in a wheel.
  const auto demo =
      find_nearby({"../share/dualdyn/examples/arch_dam.toml", "../examples/arch_dam.toml"});
  if (!demo) throw ResourceError("the examples are not installed with this program");
  const fs::path folder = request.output.empty() ? "examples" : request.output;
  fs::create_directories(folder);
  int copied = 0;
  int kept = 0;
  for (const fs::directory_entry& entry : fs::directory_iterator(demo->parent_path())) {
    if (!entry.is_regular_file()) continue;
    const fs::path copy = folder / entry.path().filename();
    ++(fs::exists(copy) || !fs::copy_file(entry, copy) ? kept : copied);
  }
  if (kept > 0) console.log << "note: " << kept << " files were there already, and are kept\n";
  report["files"] = copied;
  report["output"] = folder.string();
}

}  // namespace dualdyn
