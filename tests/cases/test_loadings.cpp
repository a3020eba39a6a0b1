#include "cases/loadings.hpp"

namespace dualdyn::test {

TEST_CASE("every kind of loading restarts bit for bit and agrees in the team kernels") {
  for (const Settings& loading : loadings) {
    INFO(loading.back());
    const Trial whole;
    const Json expected = whole.result("run", two_cubes, loading);
    const Trial parts;
    std::vector<std::string> options = as_options(loading);
    parts.result("run", changed(two_cubes, "steps = 24", "steps = 11"), loading);
    options.insert(options.end(), {"--restart", parts.path("out/checkpoint.h5").string()});
    REQUIRE(parts.execute("run", two_cubes, options).code == 0);
    for (const char* table : {"out/probes.csv", "out/reactions.csv", "out/energy.csv"})
      CHECK(read_file(parts.path(table)) == read_file(whole.path(table)));
    check_same_answers(whole.result("run", two_cubes + "[scheme]\nkernel = 'team'\n", loading),
                       expected, 1e-9);
  }
}

}  // namespace dualdyn::test
