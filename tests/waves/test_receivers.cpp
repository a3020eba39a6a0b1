// Lines and files of probes, and their seismograms.
#include <cstring>

#include "drivers/reader_checks.hpp"
#include "waves/seismic.hpp"

namespace dualdyn::test {
namespace {

/// The displacement x + 10 y, along x, tells where a probe is.
const Settings marked_places{"initial.displacement=['x + 10*y', 0]", "time={steps=0}",
                             "geometry.subdivisions=2"};

/// By the offsets of SAC's manual.
struct SacTrace {
  template <class Word>
  Word word(std::size_t number) const {
    Word found{};
    std::memcpy(&found, &bytes.at(4 * number), 4);
    return found;
  }
  std::vector<double> samples() const {
    std::vector<double> found(word<std::int32_t>(79));
    REQUIRE(bytes.size() == 632 + 4 * found.size());
    for (std::size_t i = 0; i < found.size(); ++i) found[i] = word<float>(158 + i);
    return found;
  }

  std::string bytes;
};

}  // namespace

TEST_CASE("a line of probes is evenly spaced and numbered") {
  const Trial trial;
  const Json run =
      trial.result("run", square_of_rock,
                   with(marked_places, {"probe={name='a', line=[[0, 0], [1, 0.5]], count=11}"}));
  CHECK(run["probes"].size() == 11);
  CHECK(final_displacement(run, "a_03") == near(1.8, 1e-9));
  CHECK(final_displacement(run, "a_10") == near(6.0, 1e-9));
  const std::string outside = trial.refusal("check", square_of_rock,
                                            {"probe=[{name='a', line=[[0, 0], [1, 0]], count=3}, "
                                             "{name='b', line=[[0, 0], [1.5, 0]], count=3}]"});
  check_contains(outside, "probe[1].line: \"b_2\"");
  check_contains(
      trial.refusal(
          "check", square_of_rock,
          {"probe=[{name='a', line=[[0, 0], [1, 0]], count=3}, {name='b', point=[2, 0]}]"}),
      "probe[1].point");
}

TEST_CASE("a file of probes is read in every form in which it is saved") {
  const Trial trial;
  const Settings listed = with(marked_places, {"probe={file='stations.csv'}"});
  for (const std::string text :
       {"north,0.5,0.75\nsouth,0.25,0\n", "north 0.5 0.75 # the first\nsouth 0.25 0\n",
        "# stations\nnorth 0.5 0.75\n\nsouth\t0.25 0\n",
        "Array of 12 May\nY [m];X [m];Station;Owner\n0,75;0,5;north;\n0;0,25;\"south\";us\n"}) {
    for (const std::string& form : saved_forms(text)) {
      trial.write("stations.csv", form);
      const Json run = trial.result("run", square_of_rock, listed);
      CHECK(run["probes"].size() == 2);
      CHECK(final_displacement(run, "north") == near(8.0, 1e-9));
      CHECK(final_displacement(run, "south") == near(0.25, 1e-9));
    }
  }
  trial.write("stations.csv", "0.5 0.75\n0.25 0\n");
  CHECK(final_displacement(trial.result("run", square_of_rock, listed), "stations_1") ==
        near(0.25, 1e-9));
  for (const auto& [text, reason] :
       {std::pair{"7,0.5,0.75\n8,0.25,0\n", "name the columns"},
        {"a,0.5,0.75\na,0.25,0\n", "stations.csv:2: an earlier point"},
        {"a,0.5,\nb,0.25,0\n", "stations.csv:1"},
        {"a 0.5 0.5 on rock\nb 0.25 0\n", "stations.csv:1"},
        {"a,0.5,0.75\nb,0.25\nc,0,0\n", "stations.csv:2: expected 3 columns"},
        {"a,0.5,3\n", "\"a\": (0.5, 3) is outside"}}) {
    trial.write("stations.csv", text);
    check_contains(trial.refusal("run", square_of_rock, listed), reason);
  }
}

TEST_CASE("a seismogram is an evenly sampled SAC file, also across a restart with another step") {
  const Trial trial;
  const Settings ringing{"initial.displacement=cos(pi*x)", "probe.name=the far/side",
                         "output={seismograms=['velocity'], checkpoint_every=9}"};
  trial.result("run", bar_of_rock, with(ringing, {"time={end=0.5, step=0.005}"}));
  std::vector<std::string> options = as_options(with(ringing, {"time.step=0.00437"}));
  options.insert(options.end(), {"--restart", trial.path("out/checkpoint.h5").string()});
  REQUIRE(trial.execute("run", bar_of_rock, options).code == 0);

  const SacTrace trace{read_file(trial.path("out/seismograms/the_far_side.v.sac"))};
  CHECK(trace.word<std::int32_t>(76) == 6);
  CHECK(trace.word<float>(0) == 0.0043F);
  CHECK(trace.word<float>(5) == 0.0F);
  CHECK(trace.word<float>(40) == 0.43F);
  CHECK(trace.bytes.substr(440, 8) == "the_fa+0");
  CHECK(trace.bytes.substr(600, 8) == "V       ");
  std::vector<double> exact(303);
  for (std::size_t i = 0; i < exact.size(); ++i)
    exact[i] = -pi * std::cos(0.43 * pi) * std::sin(pi * 0.0043 * static_cast<double>(i));
  CHECK(trace_error(trace.samples(), exact).largest < 5e-4);

  // A later run leaves no trace of an earlier one among its own.
  trial.result("run", bar_of_rock,
               {"output.seismograms=displacement", "ground_motion.acceleration=2",
                "boundary={side='u0', fix='all'}", "probe.point=[0]"});
  CHECK(!std::filesystem::exists(trial.path("out/seismograms/the_far_side.v.sac")));
  const SacTrace absolute{read_file(trial.path("out/seismograms/p.u.sac"))};
  CHECK(absolute.samples().back() == near(std::pow(absolute.word<float>(6), 2), 1e-5));
}

}  // namespace dualdyn::test
