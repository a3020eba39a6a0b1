// The program under mpirun.
#if DUALDYN_MPI
#include <filesystem>

#include "cases/loadings.hpp"
#include "mpi_launcher.hpp"
#include "programs/child_process.hpp"
#include "shells/shell_trial.hpp"
#include "support/cases.hpp"
#include "support/checks.hpp"

namespace dualdyn::test {
namespace {

/// The standard error goes to the log. A launch that hangs ends with the code 124.
Outcome launch(const Workspace& here, int ranks, const std::vector<std::string>& arguments,
               const std::string& variable = "DUALDYN_ALONE=0") {
  const std::string script = "env " DUALDYN_MPI_ENVIRONMENT " timeout 120 \"$@\" 2>\"$0\"";
  std::vector<std::string> words{"sh",
                                 "-c",
                                 script,
                                 here.path("log").string(),
                                 DUALDYN_MPIEXEC,
                                 "-n",
                                 std::to_string(ranks),
                                 "env",
                                 variable,
                                 DUALDYN_PROGRAM,
                                 "--json"};
  words.insert(words.end(), arguments.begin(), arguments.end());
  const ChildResult result = run_child(words).value();
  return {result.code, Json::parse(result.output, nullptr, false), read_file(here.path("log"))};
}

Outcome launch_case(const Workspace& here, int ranks, const std::string& command,
                    const std::string& text, std::vector<std::string> options = {}) {
  options.insert(options.begin(), {command, here.write("case.toml", text).string(), "--output",
                                   here.path("out").string()});
  return launch(here, ranks, options);
}

std::size_t count_of(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

std::string loaded_cube() {
  return changed(changed(cube_case, "subdivisions = 2", "subdivisions = 5"), "end = 1.0",
                 "step = 0.02\nsteps = 30") +
         R"(
[[load]]
body = ["y", 0, "-x"]
[damping]
stiffness = 1e-3
[exact]
displacement = ["z", 0, 0]
[[probe]]
name = "corner"
parameter = [1, 1, 1]
[output]
fields_every = 0.2
checkpoint_every = 10
)";
}

void check_same_results(const Json& found, const Json& expected) {
  CHECK(found.at("l2_error").get<double>() == near(expected.at("l2_error"), 1e-11));
  for (int c = 0; c < 3; ++c)
    CHECK(found["probes"]["corner"]["final"][c].get<double>() ==
          near(expected["probes"]["corner"]["final"][c], 1e-11));
}

}  // namespace

TEST_CASE("under mpirun a run restarts on any number of ranks and each writes its piece") {
  const Workspace plain;
  const Outcome expected = plain.execute("run", loaded_cube());
  const Workspace here;
  const std::string checkpoint = here.path("out/checkpoint.h5").string();
  CHECK(launch_case(here, 3, "run", loaded_cube(), {"--set", "time.steps=8"}).report.at("ranks") ==
        3);
  CHECK(here.execute("run", loaded_cube(), {"--set", "time.steps=15", "--restart", checkpoint})
            .code == 0);
  const Outcome last = launch_case(here, 4, "run", loaded_cube(), {"--restart", checkpoint});
  REQUIRE(last.code == 0);
  CHECK(count_of(last.log, "the tables and fields are continued") == 1);
  check_same_results(last.report, expected.report);
  CHECK(last.report["energy_error"] < 1e-12);
  CHECK(read_rows(here.path("out/probes.csv")).size() == 31);

  const std::string list = read_file(here.path("out/fields.pvd"));
  CHECK(count_of(list, "<DataSet") == 4);
  for (const char* frame : {"0000.pvtu", "0001.vts", "0002.pvtu", "0003.pvtu"})
    check_contains(list, std::string("fields/fields_") + frame);
  CHECK(count_of(read_file(here.path("out/fields/fields_0003.pvtu")), "<Piece Source") == 4);
  CHECK(std::filesystem::exists(here.path("out/fields/fields_0003_3.vtu")));

  // A new run sets the pieces aside too.
  const Outcome still = launch_case(here, 2, "static", loaded_cube());
  check_same_results(still.report, plain.execute("static", loaded_cube()).report);
  CHECK(!std::filesystem::exists(here.path("out/fields/fields_0003_3.vtu")));
}

TEST_CASE("under mpirun a changed bit in the fields that the ranks wrote is noticed" * slow) {
  const Workspace here;
  REQUIRE(launch_case(here, 3, "run", loaded_cube(), {"--set", "time.steps=8"}).code == 0);
  const std::string bytes = read_file(here.path("out/checkpoint.h5"));
  const auto restart = [&](const std::string& stored) {
    const Workspace other;
    return other.execute(
        "run", loaded_cube(),
        {"--set", "time.steps=10", "--restart", other.write("stored.h5", stored).string()});
  };
  const Outcome expected = restart(bytes);
  REQUIRE(expected.code == 0);
  int refusals = 0;
  for (std::size_t place = 5; place < bytes.size(); place += bytes.size() / 40) {
    std::string damaged = bytes;
    damaged[place] = static_cast<char>(damaged[place] ^ 1 << place % 8);
    const Outcome outcome = restart(damaged);
    if (outcome.code == 0) CHECK(outcome.report["probes"] == expected.report["probes"]);
    refusals += contains(outcome.log, "is damaged: cannot read fields/") ? 1 : 0;
  }
  CHECK(refusals >= 10);
}

TEST_CASE("under mpirun a checkpoint that does not reach the disk leaves the last one" * slow) {
  const Workspace here;
  const std::filesystem::path folder =
      here.path(std::string(200, 'a')) / ("12:30" + std::string(99, 'b'));
  std::vector<std::string> words{"run",      here.write("case.toml", loaded_cube()).string(),
                                 "--output", folder.string(),
                                 "--set",    "time.steps=10"};
  REQUIRE(launch(here, 2, words).code == 0);
  const std::string last = read_file(folder / "checkpoint.h5");
  words.back() = "time.steps=20";
  words.insert(words.end(), {"--restart", (folder / "checkpoint.h5").string()});
  const Outcome outcome = launch(here, 2, words, "LD_PRELOAD=" DUALDYN_LOST_WRITES);
  CHECK(outcome.code == 4);
  check_contains(outcome.log, "cannot write");
  CHECK(read_file(folder / "checkpoint.h5") == last);
}

TEST_CASE("under mpirun an error on one rank ends all with one message" * slow) {
  const Workspace here;
  const auto check_failure = [](const Outcome& outcome, int code, const std::string& reason) {
    CHECK(outcome.code == code);
    CHECK(count_of(outcome.log, "error: ") == 1);
    check_contains(outcome.log, reason);
    check_contains(outcome.report.value("error", ""), reason);
  };
  check_failure(launch_case(here, 3, "run",
                            changed(loaded_cube(), "young = 1.0", "young = \"2.8 - x - y - z\"")),
                2, "case.toml:8: material.young");
  check_failure(launch_case(here, 2, "modes", loaded_cube()), 2, "cannot be shared by 2 ranks");
  check_failure(
      launch_case(here, 2, "run",
                  changed(loaded_cube(), "[damping]", "time = \"sqrt(0.3 - t)\"\n[damping]")),
      3, "is not finite at t = 0.3");
  CHECK(read_rows(here.path("out/probes.csv")).size() >= 15);
  // The last rank cannot write its piece, and then the first not the checkpoint.
  for (const char* obstacle : {"fields/fields_0001_2.vtu", "checkpoint.h5.part"}) {
    std::filesystem::remove_all(here.path("out"));
    std::filesystem::create_directories(here.path("out") / obstacle / "in the way");
    check_failure(launch_case(here, 3, "run", loaded_cube()), 4, obstacle);
  }
}

TEST_CASE("under mpirun bench scales strongly and weakly and counts its messages" * slow) {
  const Workspace here;
  const Outcome outcome =
      launch(here, 3,
             {"bench", "--physics", "wave", "--shape", "affine", "--elements", "10x10x12",
              "--seconds", "0", "--output", here.path("out").string()});
  REQUIRE(outcome.code == 0);
  const Json& runs = outcome.report["runs"];
  REQUIRE(runs.size() == 6);
  CHECK(runs[2]["ranks"] == 3);
  CHECK(runs[2]["elements"] == "10x10x12");
  CHECK(runs[5]["elements"] == "10x30x12");
  CHECK(runs[0]["bytes_per_step"] == 0);
  // To the one neighbour: the momenta of 2 q planes, and the displacements of q.
  CHECK(runs[1]["messages_per_step"] == 2);
  CHECK(runs[1]["bytes_per_step"] == 8 * 13 * 13 * 9);
  CHECK(std::filesystem::exists(here.path("out/ranks.csv")));
}

TEST_CASE("under mpirun a shell whose hinges are cut has the results of one rank" * slow) {
  const ShellTrial here(flanged_tube());
  const Settings shell{"geometry={file='shell.txt', degree=3, subdivisions=4}",
                       "material.thickness=0.05",
                       "boundary={name='wall', side='v0', patch=0, clamp=true}",
                       "load={gravity=['1e-3*y', 0, '1e-3*(1 + x)']}",
                       "probe={name='p', point=[1.5, 0, 1]}",
                       "time.step=0.005"};
  for (const auto& [ranks, command, model] : {std::tuple{2, "run", "st-venant-kirchhoff"},
                                              {5, "run", "elastic"},
                                              {2, "static", "elastic"}}) {
    const Settings settings = with(shell, {std::string("material.model=") + model});
    const Outcome shared = launch_case(here, ranks, command, two_cubes, as_options(settings));
    REQUIRE_MESSAGE(shared.code == 0, shared.log);
    const Json alone = here.result(command, two_cubes, settings);
    CHECK(final_displacement(shared.report, "p", 2) ==
          near(final_displacement(alone, "p", 2), 1e-7));
    CHECK(final_entry(shared.report, "p", "moment", 1) ==
          near(final_entry(alone, "p", "moment", 1), 1e-6));
  }
}

TEST_CASE("under mpirun every kind of loading has the results of one rank" * slow) {
  const Trial here;
  for (const Settings& loading : loadings) {
    const Outcome shared = launch_case(here, 3, "run", two_cubes, as_options(loading));
    REQUIRE_MESSAGE(shared.code == 0, shared.log);
    INFO(loading.back());
    check_same_answers(shared.report, here.result("run", two_cubes, loading), 1e-9);
    if (!shared.report.contains("plastic_work")) continue;

    // The history goes from three ranks to one, and from one to two.
    const Trial parts;
    std::vector<std::string> options = as_options(loading);
    REQUIRE(
        launch_case(parts, 3, "run", changed(two_cubes, "steps = 24", "steps = 9"), options).code ==
        0);
    options.insert(options.end(), {"--restart", parts.path("out/checkpoint.h5").string()});
    REQUIRE(parts.execute("run", changed(two_cubes, "steps = 24", "steps = 17"), options).code ==
            0);
    const Outcome last = launch_case(parts, 2, "run", two_cubes, options);
    REQUIRE_MESSAGE(last.code == 0, last.log);
    check_same_answers(last.report, shared.report, 1e-9);
  }
  here.write("sector.txt", sector_file({0, 45}, 2));
  const Outcome slanted = launch_case(
      here, 2, "static",
      "[geometry]\nfile = 'sector.txt'\nsubdivisions = 4\n[material]\ndensity = 1\nyoung = 1\n"
      "poisson = 0\n[[boundary]]\nside = 'v1'\nfix = 'normal'\n");
  CHECK(slanted.code == 2);
  check_contains(slanted.log, "on a slanted side cannot be shared by 2 ranks");
}

}  // namespace dualdyn::test
#endif
