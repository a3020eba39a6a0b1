#include "commands/command_line.hpp"

#include <algorithm>
#include <new>
#include <optional>

#include <dualdyn/runtime.hpp>

#include <CLI/CLI.hpp>

#include "case/suggestion.hpp"
#include "commands/command.hpp"
#include "jobs/solution.hpp"
#include "output/short_summary.hpp"
#include "runtime/build_facts.hpp"

#include "commands/mpi_session.hpp"
#include "studies/studies.hpp"
#include "timing/problems.hpp"

namespace dualdyn {
namespace {

struct Invocation {
  JobKind job = nullptr;
  void (*command)(const Request&, const Console&, Report&) = nullptr;  ///< if it is no job

  void choose(JobKind kind) { job = kind; }
  void choose(decltype(command) other) { command = other; }

  Request request;
};

void define_sweep(CLI::App& bench, Request& request) {
  SweepOptions& sweep = request.sweep;
  const auto list = [&](const char* name, auto& values, const char* meaning) {
    return bench.add_option(name, values, meaning)->delimiter(',')->capture_default_str();
  };
  list("--physics", sweep.physics, "Material models")->check(CLI::IsMember(material_names()));
  list("--shape", sweep.shapes, "Geometries")->check(CLI::IsMember(shape_names()));
  list("--dimension", sweep.dimensions, "Dimensions")->check(CLI::Range(1, 3));
  list("--degree", sweep.degrees, "Degrees")->check(CLI::Range(1, max_degree));
  list("--dofs", sweep.dofs, "Sizes, in unknowns")->check(CLI::Range(1.0, 1e15));
  list("--elements", sweep.elements, "Or sizes such as 4x4x2000")
      ->excludes("--dofs", "--dimension");
  list("--preset", sweep.presets, "Schemes, each with its integrator")
      ->check(CLI::IsMember(preset_names()));
  list("--kernel", sweep.kernels, "Kernels")->check(CLI::IsMember(kernel_names()));
  list("--precision", sweep.precisions, "Precisions")->check(CLI::IsMember(precision_names()));
  list("--ranks", sweep.ranks, "Under mpirun: numbers of ranks (default: 1, 2, 4, ... and all)")
      ->check(CLI::Range(1, 1 << 24).description(""));
  list("--scaling", sweep.scalings, "Under mpirun: whether a size is that of all ranks or of each")
      ->check(CLI::IsMember({"strong", "weak"}));
  bench.add_option("--seconds", sweep.seconds, "Time spent stepping in each run")
      ->check(CLI::Range(0.0, 3600.0))
      ->capture_default_str();
  bench
      .add_option("--compare", sweep.compare,
                  "The folder of an earlier sweep, such as the CPU's for a GPU's")
      ->check(CLI::ExistingDirectory);
  bench.add_option("--only-threads", request.only_threads)->group("");
  bench.footer("Most options take a list, such as --degree 2,3,4. So does --threads.");
}

void define_plot(CLI::App& plot, Request& request) {
  const auto pass = [&](const std::string& name, auto kind, const char* meaning) {
    using Value = decltype(kind);
    return plot.add_option_function<Value>(
        "--" + name, [&request, name](const Value& value) { request.plot[name] = value; }, meaning);
  };
  plot.add_option("results", request.file, "The folder of a run, of modes or of a static solution")
      ->required();
  plot.add_option("-o,--output", request.output, "The folder for the pictures (default: that one)");
  pass("field", std::string(), "What the colours show, such as von_mises, velocity or stress_xy");
  pass("time", std::vector<double>(), "The frames nearest to these times, or these modes")
      ->delimiter(',')
      ->allow_extra_args(false);
  pass("scale", 0.0, "The factor on the displacements; 0 shows the undeformed body");
  pass("up", std::string(), "The axis that points up, such as --up y or --up=-z");
  pass("view", std::vector<double>(), "The azimuth and the elevation of the eye, in degrees")
      ->delimiter(',')
      ->allow_extra_args(false);
  pass("mirror", std::string(),
       "Adds the images in the planes of symmetry, such as xy for x = 0 and y = 0");
  plot.add_flag_callback(
      "--animate", [&request] { request.plot["animate"] = true; },
      "Draw all frames into a GIF too");
}

void define_commands(CLI::App& app, Invocation& invocation) {
  Request& request = invocation.request;
  const auto add = [&](const char* name, const char* purpose, auto* command, bool reads,
                       bool writes) {
    CLI::App* sub = app.add_subcommand(name, purpose)->fallthrough();
    sub->callback([&invocation, command] { invocation.choose(command); });
    if (reads) {
      sub->add_option("file", request.file, writes ? "The case file" : "A case file or a geometry")
          ->required();
      sub->add_option("--set", request.overrides, "Override a key of the case, such as time.end=2")
          ->type_name("KEY=VALUE")
          ->allow_extra_args(false);
    }
    if (writes) {
      sub->add_option("-o,--output", request.output,
                      "The folder for the results (default: in results/)");
      sub->add_flag("--overwrite", request.overwrite,
                    "Delete earlier results there instead of moving them aside");
    }
    sub->footer("--json, --full, --threads and --kokkos-* work too: see dualdyn --help.");
    return sub;
  };
  add("run", "Step a case in time", &run_job, true, true)
      ->add_option("--restart", request.restart, "Go on from this checkpoint.h5");
  add("check", "Describe a case or a geometry, without stepping", &check_job, true, false);
  add("modes", "Find the lowest frequencies and mode shapes", &modes_job, true, true)
      ->add_option("--count", request.count, "How many")
      ->check(CLI::Range(1, 1'000'000))
      ->capture_default_str();
  add("static", "Solve for the displacement at rest under the loads", &static_job, true, true);
  define_plot(*add("plot", "Draw the probes, the energies and the fields of a result",
                   &plot_command, false, false),
              request);
  add("examples", "Copy the cases of the gallery into a folder", &examples_command, false, false)
      ->add_option("folder", request.output, "Where to (default: examples)");
  CLI::App* study =
      add("study", "Reproduce a verification study: CSV and figures", &study_command, false, true);
  study->add_option("name", request.study, "Which one")
      ->required()
      ->check(CLI::IsMember(study_names()));
  study->add_option("--record", request.record,
                    "The ground acceleration for the study `earthquake`");
  study->add_option("--data", request.data, "The folder of published traces for the study `loh`");
  study->add_option("--set", request.overrides, "Override a key of the cases of `loh`")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  define_sweep(*add("bench", "Time whole steps and kernels: CSV, JSON and figures", &bench_command,
                    false, true),
               request);
  app.require_subcommand(0, 1);
  app.add_flag("--json")->description(
      "Print one JSON object on the standard output, and nothing else");
  app.add_flag("--full")->description("Print every entry of the summary, one to a line");
  app.add_option("--threads", request.threads, "Host threads (default: OMP_NUM_THREADS, or all)")
      ->check(CLI::Range(1, 1024).description(""))
      ->delimiter(',')
      ->allow_extra_args(false)
      ->type_name("N");
  app.set_version_flag("--version", "dualdyn " + version());
  app.footer(
      "Options that begin with --kokkos- go to Kokkos.\n"
      "`mpirun -n N dualdyn ...` shares run, check, static and bench among N ranks.\n"
      "Exit codes: 0 done, 2 bad input, 3 numerical failure, 4 out of memory or cannot write,\n"
      "130 or 143 stopped by a signal, with a checkpoint.");
}

/// Returns what is to be printed; nothing if the arguments asked only for help or the version.
std::string execute(std::vector<std::string> arguments, std::ostream& out, const Console& console,
                    const std::shared_ptr<const Communicator>& ranks, Report& report) {
  Invocation invocation;
  invocation.request.ranks = ranks;
  invocation.request.arguments = arguments;
  const auto ours_end = std::stable_partition(
      arguments.begin(), arguments.end(),
      [](const std::string& word) { return word.rfind("--kokkos-", 0) != 0; });
  const std::vector<std::string> kokkos_options(ours_end, arguments.end());
  arguments.erase(ours_end, arguments.end());
  std::reverse(arguments.begin(), arguments.end());  // as CLI11 takes them

  CLI::App app("Explicit dynamics for isogeometric analysis", "dualdyn");
  define_commands(app, invocation);
  try {
    app.parse(arguments);
  } catch (const CLI::Success& early_end) {
    app.exit(early_end, out, console.log);
    return "";
  } catch (const CLI::ParseError& error) {
    const std::vector<std::string> unknown = app.remaining();
    if (app.get_subcommands().empty() && !unknown.empty() && unknown.front().find('-') != 0) {
      throw InputError("unknown command " + unknown.front() + "; " +
                       suggest(unknown.front(), {"run", "check", "modes", "static", "plot",
                                                 "examples", "study", "bench"}));
    }
    throw InputError(std::string(error.what()) + "; see dualdyn --help");
  }
  if (invocation.job == nullptr && invocation.command == nullptr)
    throw InputError("name a command\n\n" + app.help());

  std::optional<Runtime> kokkos;
  const Request& request = invocation.request;
  const bool delegates = request.threads.size() > 1 && request.only_threads == 0;
  if (delegates && invocation.command != &bench_command)
    throw InputError("--threads takes a list only with `bench`");
  const bool kokkos_chooses = std::any_of(
      kokkos_options.begin(), kokkos_options.end(),
      [](const std::string& option) { return option.find("threads") != std::string::npos; });
  const int threads = request.threads.size() == 1                  ? request.threads.front()
                      : request.only_threads > 0 || kokkos_chooses ? request.only_threads
                                                                   : threads_per_rank(*ranks);
  if (!delegates) kokkos.emplace(threads, kokkos_options);
  if (backend_name() == "Serial") {
    console.log
        << "warning: this build's Kokkos has only the Serial back end, so it uses one thread\n";
  }
  if (invocation.job != nullptr) {
    Solution solution;
    invocation.job(request, console, report, solution);
  } else {
    invocation.command(request, console, report);
  }
  if (app.count("--json") > 0) return to_json(report);
  const bool has_short_text = invocation.job != nullptr || invocation.command == plot_command;
  return has_short_text && app.count("--full") == 0 ? short_summary(report) : to_text(report);
}

}  // namespace

int command_line(const std::vector<std::string>& arguments, std::ostream& leaders_out,
                 std::ostream& leaders_log, bool log_is_terminal,
                 const std::shared_ptr<const Communicator>& ranks) {
  std::ostream nowhere(nullptr);
  std::ostream& out = ranks->leads() ? leaders_out : nowhere;
  std::ostream& log = ranks->leads() ? leaders_log : nowhere;
  const bool json = std::find(arguments.begin(), arguments.end(), "--json") != arguments.end();
  Report report = new_report();
  const auto fail = [&](int code, const std::string& reason) {
    log << "error: " << reason << '\n';
    if (report.contains("output") && code == 3) {
      log << "The results up to then are in " << report["output"].get<std::string>() << '\n';
    }
    report_failure(reason, report);
    if (json) out << to_json(report);
    return code;
  };
  try {
    ranks->together([&] { out << execute(arguments, out, {log, log_is_terminal}, ranks, report); });
    // A shell gives the same code to a program that a signal has ended.
    const int code = report.contains("signal") ? 128 + report["signal"].get<int>() : 0;
    return out.flush() || !ranks->leads() ? code : fail(4, "cannot write to the standard output");
  } catch (const InputError& error) {
    return fail(2, error.what());
  } catch (const NumericalError& error) {
    return fail(3, error.what());
  } catch (const ResourceError& error) {
    return fail(4, error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    return fail(4, "cannot write " + error.path1().string() + ": " + error.code().message());
  } catch (const std::bad_alloc&) {
    return fail(4, "out of memory");
  } catch (const std::exception& error) {
    return fail(1, std::string("a fault in dualdyn itself: ") + error.what());
  }
}

}  // namespace dualdyn
