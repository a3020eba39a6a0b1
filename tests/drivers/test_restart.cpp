#include <csignal>
#include <map>
#include <random>
#include <thread>

#include <spawn.h>
#include <sys/wait.h>

#include "formats/hdf5_file.hpp"
#include "support/cases.hpp"
#include "support/checks.hpp"

extern char** environ;

namespace dualdyn::test {
namespace {

namespace fs = std::filesystem;

const std::string two_squares = R"(2 2 2 0 0
PATCH 1
1 1
2 2
0 0 1 1
0 0 1 1
0 1 0 1.2
0 0 1 1
1 1 1 1
PATCH 2
1 1
2 2
0 0 1 1
0 0 1 1
1 2 1.2 2
0 0 1 1
1 1 1 1
)";

const std::string plain_run = R"case([geometry]
file = "squares.txt"
degree = 2
subdivisions = 3
[material]
density = 1
young = 1
poisson = 0.3
[[load]]
body = [0, "-0.01*x"]
time = "sin(3*t)"
[[ground_motion]]
acceleration = "0.01*cos(t)"
direction = "x"
[[probe]]
name = "tip"
point = [2, 1]
[time]
steps = 100
[output]
fields_every = 0.3
checkpoint_every = 100
probe_steps = 3
energy_steps = 7
[[boundary]]
where = "x < 1e-9"
fix = "all"
)case";

/// With every kind of state.
const std::string rich_run =
    changed(plain_run, "density", "model = \"neo-hookean\"\ndensity") + R"([[boundary]]
where = "x > 2 - 1e-9"
displacement = ["-0.1*t^2", "free"]
name = "press"
[[boundary]]
patch = 1
side = "v1"
absorbing = true
[damping]
mass = 0.1
stiffness = 0.01
)";

/// Every result of a folder by its name, apart from the summary with its timings.
std::map<std::string, std::string> results_in(const fs::path& folder) {
  std::map<std::string, std::string> files;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    const std::string name = fs::relative(entry.path(), folder).string();
    if (entry.is_regular_file() && name != "summary.json" && name.rfind("earlier", 0) != 0)
      files[name] = read_file(entry.path());
  }
  return files;
}

void check_same_results(const fs::path& found, const fs::path& expected) {
  const auto files = results_in(found);
  CHECK(files.size() == results_in(expected).size());
  for (const auto& [name, bytes] : results_in(expected)) {
    const bool same = files.count(name) > 0 && files.at(name) == bytes;
    const std::string file = name;
    CHECK_MESSAGE(same, file);
  }
}

int exit_code(pid_t child) {
  int status = 0;
  waitpid(child, &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

struct RestartSpace : Workspace {
  RestartSpace() { write("squares.txt", two_squares); }

  std::string checkpoint() const { return path("out/checkpoint.h5").string(); }

  Outcome restart(const std::string& text, std::vector<std::string> options = {}) const {
    options.insert(options.end(), {"--restart", checkpoint()});
    return execute("run", text, options);
  }

  /// The program itself, in a shell that first runs `prelude`.
  pid_t start(const std::string& options, const std::string& prelude = "") const {
    std::string script = prelude + "cd '" + path("").string() +
                         "' && exec '" DUALDYN_PROGRAM "' run case.toml --output out --threads 1 " +
                         options + " >/dev/null 2>log";
    std::array<char*, 4> arguments{const_cast<char*>("sh"), const_cast<char*>("-c"), script.data(),
                                   nullptr};
    pid_t child = 0;
    REQUIRE(posix_spawnp(&child, "sh", nullptr, nullptr, arguments.data(), environ) == 0);
    return child;
  }

  void wait_for(const std::string& name) const {
    for (int i = 0; i < 60000 && !fs::exists(path(name)); ++i)
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }

  Index checkpoint_step() const {
    double steps = 0.0;
    Hdf5File::open(checkpoint()).read("numbers/steps_taken", {1}, &steps);
    return static_cast<Index>(steps);
  }

  /// Goes on to a few steps after the checkpoint, and compares that with a run in one go. The
  /// program does both, since this one is linked apart from it and may round differently.
  void check_continuation(const std::string& text) const {
    const std::string options = "--set time.steps=" + std::to_string(checkpoint_step() + 20);
    write("case.toml", text);
    REQUIRE(exit_code(start(options + " --restart out/checkpoint.h5")) == 0);
    fs::rename(path("out"), path("parts"));
    REQUIRE(exit_code(start(options)) == 0);

    check_same_results(path("parts"), path("out"));
    fs::remove_all(path("out"));
    fs::remove_all(path("parts"));
  }
};

}  // namespace

TEST_CASE("50 and 50 steps with a restart equal 100 steps bit for bit in every file") {
  const std::vector<std::pair<std::string, std::string>> variants{
      {rich_run, "scheme.kernel=auto"},
      {rich_run, "scheme.kernel=team"},
      {plain_run, "scheme.corrections=1"},
      {plain_run, "time.integrator=cdm4"},
      {changed(plain_run, "degree = 2\nsubdivisions = 3", "degree = 5\nsubdivisions = 8"),
       "scheme.preset=high-order"},
      {plain_run, "time.integrator=rk4"}};
  for (const auto& variant : variants) {
    INFO(variant.second);
    const auto& [text, setting] = variant;
    const RestartSpace space;
    const Outcome whole = space.execute("run", text, {"--set", setting});
    REQUIRE(whole.code == 0);
    fs::rename(space.path("out"), space.path("whole"));
    REQUIRE(space.execute("run", text, {"--set", setting, "--set", "time.steps=50"}).code == 0);
    const std::string first_half = read_file(space.path("out/probes.csv"));
    const Outcome second = space.restart(text, {"--set", setting});
    REQUIRE(second.code == 0);
    check_same_results(space.path("out"), space.path("whole"));
    for (const char* key : {"probes", "energy_error", "time", "steps"})
      CHECK(second.report[key] == whole.report[key]);
    if (text == rich_run) CHECK(whole.report["step_changes"] > 0);
    CHECK(read_file(space.path("out/earlier-1/probes.csv")) == first_half);

    const std::vector<std::vector<double>> rows = read_rows(space.path("out/probes.csv"));
    CHECK(rows.size() == 35);
    for (std::size_t i = 1; i < rows.size(); ++i) CHECK(rows[i][0] > rows[i - 1][0]);
  }
}

TEST_CASE("a restart may go on to a later end and into another folder") {
  const RestartSpace space;
  const Outcome whole =
      space.execute("run", plain_run, {"--set", "time.end=1.5", "--set", "time.step=0.004"});
  REQUIRE(
      space.execute("run", plain_run, {"--set", "time.end=0.7", "--set", "time.step=0.005"}).code ==
      0);
  const Outcome second =
      invoke({"run", space.path("case.toml").string(), "--restart", space.checkpoint(), "--output",
              space.path("other").string(), "--set", "time.end=1.5", "--set", "time.step=0.003"});
  REQUIRE(second.code == 0);
  CHECK(second.report["time"] == 1.5);
  CHECK(second.report["step"] < 0.003);
  CHECK(second.report["probes"]["tip"]["final"][1] ==
        near(whole.report["probes"]["tip"]["final"][1], 1e-3));
  CHECK(read_rows(space.path("other/probes.csv")).front()[0] >= 0.7);
  check_contains(space.restart(plain_run, {"--set", "time.end=0.5"}).log,
                 "the run has reached 0.7");
  check_contains(space.restart(plain_run).log, "counts from t = 0");
}

TEST_CASE("a short restart does not leave the next one with its tiny step") {
  const RestartSpace space;
  const double step = space.execute("run", plain_run, {"--set", "time.end=1"}).report["step"];
  REQUIRE(space.restart(plain_run, {"--set", "time.end=1.0001"}).code == 0);
  CHECK(space.restart(plain_run, {"--set", "time.end=3"}).report["step"] == near(step, 0.1));
}

TEST_CASE("a restart does not take over the frames of another run") {
  const RestartSpace space;
  REQUIRE(space.execute("run", plain_run).code == 0);
  REQUIRE(space.execute("run", plain_run, {"--set", "output.fields_every=0.1"}).code == 0);
  const Outcome outcome = space.execute(
      "run", plain_run,
      {"--set", "time.steps=110", "--restart", space.path("out/earlier-1/checkpoint.h5").string()});
  check_contains(outcome.log, "so they begin here");
  CHECK(fs::exists(space.path("out/earlier-2/fields/fields_0001.vtu")));
}

TEST_CASE("a checkpoint of another model or a damaged one is refused and nothing is lost") {
  const RestartSpace space;
  REQUIRE(space.execute("run", plain_run, {"--set", "time.steps=5"}).code == 0);
  const auto before = results_in(space.path("out"));
  const auto refusal = [&](const std::string& text, const std::vector<std::string>& options = {}) {
    const Outcome outcome = space.restart(text, options);
    CHECK(outcome.code == 2);
    return outcome.log;
  };
  check_contains(refusal(changed(plain_run, "young = 1", "young = 1.1")),
                 "material.young is 1 there, and 1.1 here");
  check_contains(refusal(changed(plain_run, "sin(3*t)", "sin(4*t)")), "load.time");
  check_contains(refusal(plain_run, {"--set", "time.integrator=rk4"}), "time.integrator");
  space.write("other.txt", changed(two_squares, "1 2 1.2 2", "1 2.1 1.2 2"));
  check_contains(refusal(changed(plain_run, "squares.txt", "other.txt")),
                 "the numbers of its geometry differ");
  CHECK(results_in(space.path("out")) == before);

  const std::string bytes = before.at("checkpoint.h5");
  std::vector<double> values(25);
  Hdf5File::open(space.checkpoint()).read("fields/displacement/1/1", {5, 5}, values.data());
  std::string flipped = bytes;
  flipped.at(bytes.find(std::string(reinterpret_cast<const char*>(&values[7]), 8))) ^= 1;
  for (const std::string& damaged :
       {flipped, bytes.substr(0, bytes.size() / 2), std::string("text")}) {
    space.write("out/checkpoint.h5", damaged);
    check_contains(refusal(plain_run), "damaged");
  }
  space.write("out/checkpoint.h5", bytes);
  space.write("moved.txt", "# the same body\n" + two_squares);
  CHECK(space
            .restart(changed(changed(plain_run, "squares.txt", "moved.txt"), "young = 1",
                             "young = 1.0 # the same"))
            .code == 0);
}

TEST_CASE("SIGINT and SIGTERM write a checkpoint and stop cleanly") {
  const std::string text =
      changed(changed(plain_run, "every = 0.3", "every = 1e9"), "steps = 100", "steps = 1e9");
  for (const int signal : {SIGINT, SIGTERM}) {
    const RestartSpace space;
    space.write("case.toml", changed(text, "checkpoint_every = 100\n", ""));
    const pid_t child = space.start("");
    space.wait_for("out/fields.pvd");
    kill(child, signal);
    CHECK(exit_code(child) == 128 + signal);
    const Json summary = Json::parse(read_file(space.path("out/summary.json")));
    CHECK(summary["status"] == "stopped");
    CHECK(summary["steps"] == space.checkpoint_step());
    space.check_continuation(text);
  }
}

TEST_CASE("after a kill at any moment the last checkpoint opens and continues the run") {
  const RestartSpace space;
  const std::string text = changed(plain_run, "fields_every = 0.3\n", "");
  for (int trial = 0; trial < 8; ++trial) {
    space.write("case.toml", text);
    // Nearly all of this run's time goes into writing checkpoints.
    const pid_t child = space.start("--set time.steps=1e9 --set output.checkpoint_every=1e-9");
    space.wait_for("out/checkpoint.h5");
    std::this_thread::sleep_for(std::chrono::microseconds(3700 * trial));
    kill(child, SIGKILL);
    CHECK(exit_code(child) == -SIGKILL);
    space.check_continuation(text);
  }
}

TEST_CASE("a checkpoint that does not fit on the disk leaves the last one whole") {
  const RestartSpace space;
  const std::string text = changed(plain_run, "fields_every = 0.3\n", "");
  space.write("case.toml", text);
  REQUIRE(exit_code(space.start("--set time.steps=5")) == 0);
  const std::string before = read_file(space.checkpoint());
  // In blocks of 512 bytes: the write fails early, midway and just before its end.
  for (const std::size_t blocks :
       {std::size_t{8}, before.size() / 1024, (before.size() - 1) / 512}) {
    CHECK(exit_code(space.start("--set time.steps=9 --restart out/checkpoint.h5",
                                "ulimit -f " + std::to_string(blocks) + "; ")) == 4);
    check_contains(read_file(space.path("log")), "cannot write out/checkpoint.h5");
    const bool same = read_file(space.checkpoint()) == before;
    CHECK(same);
    CHECK(!fs::exists(space.checkpoint() + ".part"));
  }
  space.check_continuation(text);
}

TEST_CASE("a flipped bit anywhere in a checkpoint is noticed or harmless" * slow) {
  const RestartSpace space;
  const std::string text = changed(plain_run, "fields_every = 0.3\n", "");
  REQUIRE(space.execute("run", text, {"--set", "time.steps=5"}).code == 0);
  const std::string bytes = read_file(space.checkpoint());
  const auto restart = [&](const std::string& checkpoint) {
    fs::remove_all(space.path("out"));
    return space.execute(
        "run", text,
        {"--set", "time.steps=7", "--restart", space.write("c.h5", checkpoint).string()});
  };
  REQUIRE(restart(bytes).code == 0);
  const std::string expected =
      read_file(space.path("out/probes.csv")) + read_file(space.path("out/energy.csv"));
  std::mt19937 random(6);
  int noticed = 0;
  for (int sample = 0; sample < 300; ++sample) {
    std::string damaged = bytes;
    const std::size_t place = random() % bytes.size();
    damaged[place] = static_cast<char>(damaged[place] ^ 1 << random() % 8);
    const Outcome outcome = restart(damaged);
    INFO("byte ", place);
    noticed += outcome.code == 2 ? 1 : 0;
    if (outcome.code == 2) continue;
    REQUIRE(outcome.code == 0);
    CHECK(read_file(space.path("out/probes.csv")) + read_file(space.path("out/energy.csv")) ==
          expected);
  }
  CHECK(noticed > 100);
}

}  // namespace dualdyn::test
