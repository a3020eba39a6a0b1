#include <fmt/core.h>

#include "commands/command.hpp"
#include "formats/record.hpp"
#include "output/publish.hpp"
#include "process/stopwatch.hpp"
#include "studies/studies.hpp"

namespace dualdyn {

void study_command(const Request& request, const Console& console, Report& report) {
  require_one_rank(request, "study");
  StudyInput input;
  if (!request.record.empty()) {
    Samples samples = read_record(request.record, {std::nullopt, std::nullopt, true});
    input.record_step = samples.times[1] - samples.times[0];
    input.record_end = samples.times.back();
    input.record = piecewise_linear(std::move(samples.times), std::move(samples.values));
  } else if (request.study == "earthquake") {
    throw InputError("the study `earthquake` needs a ground acceleration: give --record FILE");
  }
  input.data = request.data;
  input.overrides = request.overrides;
  if (request.study == "loh" && input.data.empty())
    throw InputError("the study `loh` needs the published traces: give --data FOLDER");
  if (request.study != "loh" && !(input.data.empty() && input.overrides.empty()))
    throw InputError("--data and --set go only with the study `loh`");
  const std::filesystem::path folder = request.output.empty() ? "results/study" : request.output;
  std::filesystem::create_directories(folder);

  Findings findings;
  for (const Study& study : all_studies()) {
    // These two take many times as long as all the others.
    const bool is_long = study.name == "loh" || study.name == "impact";
    if (request.study != study.name && (request.study != "all" || is_long)) continue;
    if (study.name == "earthquake" && !input.record) {
      console.log << "warning: left out the study `earthquake`, which needs --record FILE\n";
      report["skipped"].push_back(study.name);
      continue;
    }
    console.log << "study " << study.name << ": " << study.subject << '\n' << std::flush;
    const Stopwatch watch;
    study.run(input, findings);
    report["seconds"][study.name] = watch.seconds();
  }
  publish(findings, folder, request.overwrite, console, report);
}

}  // namespace dualdyn
