#include "case/cad_file.hpp"

#include <sstream>

#include <dualdyn/error.hpp>

#include "formats/geopdes.hpp"
#include "programs/python_helper.hpp"
#include "text/text_file.hpp"

namespace dualdyn {

bool is_cad_file(const std::filesystem::path& path) {
  const std::string ending = lower_case(path.extension().string());
  return ending == ".igs" || ending == ".iges" || ending == ".stp" || ending == ".step" ||
         ending == ".3dm";
}

GeometryFile read_geometry_or_cad(const std::filesystem::path& path,
                                  std::vector<std::string>& notes) {
  if (!is_cad_file(path)) return read_geometry_file(path);
  // The answer is a GeoPDEs file, whose first comments are the notes.
  const std::optional<std::string> answer = ask_python({"cad", path.string()});
  if (!answer) {
    throw InputError(path.string() +
                     ": a CAD file needs a Python with NumPy, and with cadquery-ocp-novtk for IGES "
                     "and STEP or rhino3dm for Rhino; install them with pip, or name such a Python "
                     "in DUALDYN_PYTHON");
  }
  std::istringstream lines(*answer);
  for (std::string line; std::getline(lines, line) && line.rfind("# ", 0) == 0;)
    notes.push_back(path.filename().string() + ": " + line.substr(2));
  GeometryFile file = parse_geopdes({path, *answer});
  file.boundaries.clear();
  return file;
}

}  // namespace dualdyn
