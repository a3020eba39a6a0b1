#include <dualdyn/solver.hpp>

#include "commands/command.hpp"
#include "geometry.hpp"
#include "text/text_file.hpp"

namespace dualdyn {
namespace {

/// By its name or else by its first line: a case opens a table or sets a key.
bool is_case(const std::filesystem::path& file) {
  if (lower_case(file.extension().string()) == ".toml") return true;
  for (const Line& line : read_lines(file)) {
    const std::string text = line.text.substr(0, line.text.find('#'));
    if (!text.empty())
      return text[0] == '[' || (text[0] != '<' && text.find('=') != std::string::npos);
  }
  return false;
}

void check_geometry(const Request& request, Report& report) {
  if (!request.overrides.empty()) throw InputError("--set needs a case file, not a bare geometry");
  const std::vector<Patch> patches = read_geometry(request.file);
  const Patch& patch = patches.front();
  const double sign = Origin{request.file, {}, {}}.guard([&] { return orientation(patch); });
  report_geometry(patches, report);
  for (const KnotVector& knots : patch.knots()) {
    report["degrees"].push_back(knots.degree());
    report["spans"].push_back(knots.breaks().size() - 1);
  }
  report["rational"] = !patch.weights().empty();
  report["left_handed"] = sign < 0.0;
}

}  // namespace

void check_command(const Request& request, const Console& console, Report& report) {
  if (!is_case(request.file)) return check_geometry(request, report);
  const Case input = open_case(request, console);
  input.origin.guard([&] { require_memory(input); });
  // The whole set-up, so that a case that passes here also starts.
  const Solver solver = input.origin.guard([&] { return Solver(input.model, input.stepping); });
  report_model(input, solver.properties(), console, report);
  report["step"] = solver.step();
}

}  // namespace dualdyn
