#include "commands/command.hpp"
#include "jobs/reports.hpp"
#include "programs/python_helper.hpp"

namespace dualdyn {

void plot_command(const Request& request, const Console& console, Report& report) {
  require_one_rank(request, "plot");
  const std::optional<std::string> answer =
      ask_python({"plot", request.plot.dump(), request.file.string(), request.output.string()});
  if (!answer) {
    throw ResourceError(
        "`plot` needs a Python with NumPy and matplotlib; install them, or name such a Python in "
        "DUALDYN_PYTHON");
  }
  const Report found = Report::parse(*answer);
  for (const Report& warning : found["warnings"]) warn(warning, console, report);
  report["pictures"] = found["pictures"];
}

}  // namespace dualdyn
