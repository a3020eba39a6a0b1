#include "output/folder_lock.hpp"
#include "support/cases.hpp"
#include "support/checks.hpp"

namespace dualdyn::test {

TEST_CASE("two runs cannot share a folder") {
  const Workspace space;
  REQUIRE(space.execute("run", cube_case).code == 0);
  const std::string summary = read_file(space.path("out/summary.json"));
  {
    const FolderLock other_run(space.path("out"));
    for (const char* command : {"run", "modes", "static"}) {
      const Outcome outcome = space.execute(command, cube_case, {"--overwrite"});
      CHECK(outcome.code == 2);
      check_contains(outcome.log, "another run is writing to");
    }
  }
  CHECK(read_file(space.path("out/summary.json")) == summary);
  CHECK(space.execute("run", cube_case).code == 0);
}

TEST_CASE("overwriting deletes only what the same command wrote") {
  const Workspace space;
  const std::vector<std::string> options{
      "--overwrite",           "--set", "output.checkpoint_every=1", "--set",
      "output.fields_every=1", "--set", "boundary.name=foot"};
  for (int run = 0; run < 2; ++run) REQUIRE(space.execute("run", cube_case, options).code == 0);
  CHECK_FALSE(std::filesystem::exists(space.path("out/earlier-1")));
  const std::vector<std::string> names{"energy.csv", "probes.csv", "reactions.csv", "summary.json",
                                       "checkpoint.h5"};
  for (const std::string& name : names) space.write("out/" + name, "time,mine\n");
  REQUIRE(space.execute("run", cube_case, options).code == 0);
  for (const std::string& name : names)
    CHECK(read_file(space.path("out/earlier-1/" + name)) == "time,mine\n");
  REQUIRE(space.execute("modes", cube_case, {"--overwrite"}).code == 0);
  for (const std::string& name : names)
    CHECK(std::filesystem::exists(space.path("out/earlier-2/" + name)));
}

TEST_CASE("no input is moved or deleted to make room for a result") {
  const Workspace space;
  std::filesystem::create_directory(space.path("out"));
  const std::string record = "time,wall.fx\n0,0\n1,1\n";
  space.write("out/reactions.csv", record);
  const std::string text =
      cube_case + "[[load]]\nbody = [1, 0, 0]\ntime = { file = \"out/reactions.csv\" }\n";
  for (const auto& options : {std::vector<std::string>{}, {"--overwrite"}}) {
    const Outcome outcome = space.execute("run", text, options);
    CHECK(outcome.code == 2);
    check_contains(outcome.log, "the case reads");
    CHECK(read_file(space.path("out/reactions.csv")) == record);
  }
}

}  // namespace dualdyn::test
