#include <algorithm>
#include <set>

#include "support/cases.hpp"
#include "support/checks.hpp"

// Each release has a folder here, with cases and with what record.sh kept of its runs of them.

namespace dualdyn::test {
namespace {

namespace fs = std::filesystem;

struct StoredRun {
  fs::path case_file;
  fs::path results;
  Json summary;

  /// Processors round differently. A nonlinear solid's step comes from a difference quotient, which
  /// magnifies that.
  double tolerance() const { return summary.contains("step_changes") ? 1e-5 : 1e-9; }
};

std::vector<StoredRun> stored_runs() {
  std::vector<StoredRun> runs;
  for (const fs::path& release : fs::directory_iterator(DUALDYN_SOURCE_DIR "/tests/release")) {
    if (!fs::is_directory(release)) continue;
    for (const fs::path& file : fs::directory_iterator(release / "cases")) {
      if (file.extension() != ".toml") continue;
      const fs::path results = release / "results" / file.stem();
      runs.push_back({file, results, Json::parse(read_file(results / "continued/summary.json"))});
    }
  }
  REQUIRE(runs.size() >= 11);
  return runs;
}

/// A summary may gain keys, but keeps those that it had, with their values.
void check_summary(const Json& found, const Json& stored, double tolerance) {
  static const std::set<std::string> of_the_machine{
      "dualdyn_version", "backend",  "threads",       "kernel",           "memory_bytes",
      "output",          "warnings", "setup_seconds", "stepping_seconds", "dof_steps_per_second"};
  if (stored.is_number_float()) {
    const double expected = stored;
    CHECK(std::abs(found.get<double>() - expected) <= tolerance * (std::abs(expected) + 1e-3));
  } else if (stored.is_array()) {
    REQUIRE(found.size() == stored.size());
    for (std::size_t i = 0; i < stored.size(); ++i) check_summary(found[i], stored[i], tolerance);
  } else if (stored.is_object()) {
    for (const auto& entry : stored.items()) {
      INFO(entry.key());
      REQUIRE(found.contains(entry.key()));
      if (of_the_machine.count(entry.key()) == 0)
        check_summary(found[entry.key()], entry.value(), tolerance);
    }
  } else {
    CHECK(found == stored);
  }
}

/// Times are compared on their own, and all other numbers relative to the largest of them.
void check_table(const fs::path& found_file, const fs::path& stored_file, double tolerance) {
  INFO(stored_file.filename().string());
  const std::string text = read_file(stored_file);
  CHECK(read_file(found_file).rfind(text.substr(0, text.find('\n') + 1), 0) == 0);
  const std::vector<std::vector<double>> found = read_rows(found_file);
  const std::vector<std::vector<double>> stored = read_rows(stored_file);
  REQUIRE(found.size() == stored.size());
  double largest = 0.0;
  double error = 0.0;
  for (std::size_t row = 0; row < stored.size(); ++row) {
    CHECK(std::abs(found[row][0] - stored[row][0]) <= tolerance * stored[row][0]);
    for (std::size_t column = 1; column < stored[row].size(); ++column) {
      largest = std::max(largest, std::abs(stored[row][column]));
      error = std::max(error, std::abs(found[row].at(column) - stored[row][column]));
    }
  }
  CHECK(error < tolerance * largest);
}

void check_results(const Outcome& outcome, const fs::path& folder, const StoredRun& run) {
  REQUIRE_MESSAGE(outcome.code == 0, outcome.log);
  check_summary(outcome.report, run.summary, run.tolerance());
  for (const fs::path& file : fs::directory_iterator(run.results / "continued")) {
    if (file.extension() == ".csv") check_table(folder / file.filename(), file, run.tolerance());
  }
}

}  // namespace

TEST_CASE("the checkpoints of each release go on to that release's results") {
  for (const StoredRun& run : stored_runs()) {
    INFO(run.case_file.string());
    const Workspace space;
    const fs::path folder = space.path("out");
    fs::copy(run.results / "stopped", folder, fs::copy_options::recursive);
    const Outcome outcome = invoke({"run", run.case_file.string(), "--output", folder.string(),
                                    "--restart", (folder / "checkpoint.h5").string()});
    check_contains(outcome.log, "the tables and fields are continued");
    check_results(outcome, folder, run);
  }
}

TEST_CASE("the cases of each release give that release's results from the start") {
  for (StoredRun& run : stored_runs()) {
    INFO(run.case_file.string());
    run.summary.erase("restarted_at_step");
    const Workspace space;
    const fs::path folder = space.path("out");
    check_results(invoke({"run", run.case_file.string(), "--output", folder.string()}), folder,
                  run);
  }
}

}  // namespace dualdyn::test
