#include "programs/python_helper.hpp"

#include <cstdlib>

#include <dualdyn/error.hpp>

#include "programs/child_process.hpp"
#include "programs/own_files.hpp"

namespace dualdyn {

std::vector<std::string> python_programs() {
  if (const char* chosen = std::getenv("DUALDYN_PYTHON")) return {chosen};
  std::vector<std::string> programs{"python3", "/usr/bin/python3"};
  if (const auto own = find_nearby({"../lib/python3/checkout/bin/python"}))
    programs.insert(programs.begin(), own->string());
  return programs;
}

std::optional<std::string> ask_python(const std::vector<std::string>& arguments) {
  // From the library and the program of a wheel, and from those of an installation or a build tree.
  const std::string installed = "lib/python3/dist-packages/dualdyn/_helper.py";
  const auto script =
      find_nearby({"_helper.py", "../_helper.py", "../" + installed, "../../" + installed});
  if (!script) throw ResourceError("this needs dualdyn's Python package, which is not installed");
  for (const std::string& python : python_programs()) {
    std::vector<std::string> command{python, script->string()};
    command.insert(command.end(), arguments.begin(), arguments.end());
    const std::optional<ChildResult> child = run_child(command);
    if (!child || child->code == python_lacks_package) continue;
    if (child->code == 0) return child->output;
    if (child->code == 2) throw InputError(child->output);
    throw ResourceError(child->code == 4 ? child->output
                                         : python + " has failed on " + script->string() +
                                               " with the code " + std::to_string(child->code));
  }
  return std::nullopt;
}

}  // namespace dualdyn
