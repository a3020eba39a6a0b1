#include "case/case_file.hpp"
#include "drivers/reader_checks.hpp"
#include "formats/geometry_file.hpp"
#include "formats/record.hpp"
#include "geometry.hpp"
#include "support/cases.hpp"
#include "support/checks.hpp"

namespace dualdyn::test {
namespace {

const std::string peer_top = "PEER RECORD\nMade up, 090\nACCELERATION TIME SERIES IN UNITS OF G\n";

}  // namespace

TEST_CASE("cases and geometries and records read the same in every encoding and line end") {
  const Workspace space;
  for (const std::string& bytes : saved_forms(square_file)) {
    CHECK(measure(read_geometry_file(space.write("g.txt", bytes)).patches[0]) == near(1.0, 1e-14));
  }
  for (const std::string& bytes : saved_forms(cube_case)) {
    CHECK(read_case(space.write("c.toml", bytes)).stepping.end == 1.0);
  }
  for (const std::string& bytes : saved_forms("0,1\n0.5,-2\n")) {
    CHECK(read_record(space.write("r.csv", bytes), {}).values == std::vector{1.0, -2.0});
  }
}

TEST_CASE("PEER records are read with either header and with numbers that run together") {
  const Workspace space;
  for (const char* header : {"4    0.0050    NPTS, DT\n", "NPTS=   4, DT=   .0050 SEC,\n"}) {
    const Samples samples =
        read_record(space.write("r.AT2", peer_top + header + " .1E+01-.2E-00 0.3D1\n-4 0.0\n"), {});
    CHECK(samples.values == std::vector{9.80665, -0.2 * 9.80665, 3 * 9.80665, -4 * 9.80665});
    CHECK(samples.times[3] == 0.015);
  }
}

TEST_CASE("columns are read as spreadsheets and people write them") {
  const Workspace space;
  for (const char* text :
       {"0 1.5\n0.5 -2\n", "time;value\n0;1,5\n0,5;-2\n",
        "Station 7, 1940\n\nt,a\n0, 1.5\n0.5, -2,\n,\n",
        "\"t\",\"a\"\n\"0\",\"1,5\"\n\"0,5\",\"-2\"\n", "# note\n0\t1,5\n0,5\t\u22122\n",
        "Site G, e.g. a roof\nvalue,time\n1.5,0\n-2,0.5\n", "t,a\uFF08gal\uFF09\n0,150\n0.5,-200\n",
        "Accelerogram, e.g. a roof\ntime (msec),acc\n0,1.5\n500,-2\n",
        "Roof, values in gal\nt,a\n0,150\n0.5,-200\n", "sep=;\n0;+1.5e0\n.5;-2.",
        "time (ms),acc (cm/s\xB2)\n0,150\n500,-200\n", "0,\t1.5\n0.5,\t-2\n"}) {
    const Samples samples = read_record(space.write("r.csv", text), {});
    CHECK_MESSAGE(samples.times == std::vector<double>({0.0, 0.5}), text);
    CHECK_MESSAGE(samples.values == std::vector<double>({1.5, -2.0}), text);
  }
  const Samples single = read_record(space.write("r.txt", "acceleration\n1\n2\n3\n"), {0.25, "g"});
  CHECK(single.times == std::vector{0.0, 0.25, 0.5});
  CHECK(single.values[1] == 2 * 9.80665);
}

TEST_CASE("faulty and ambiguous records are refused at their line") {
  const Workspace space;
  const auto error = [&](const std::string& text, const RecordOptions& options = {}) {
    return error_of<InputError>([&] { return read_record(space.write("r.txt", text), options); });
  };
  check_contains(error(peer_top + "5 0.01 NPTS, DT\n1 2 3\n"),
                 "r.txt:4: the header says 5 samples, but the file holds 3");
  check_contains(error(peer_top + "2 0.01 NPTS, DT\n1 2 3\n"), "holds 3");
  check_contains(error(peer_top + "2 0.01 NPTS, DT\n1 nan\n"), "r.txt:5: expected numbers");
  check_contains(error(peer_top + "2 0.01 NPTS, DT\n1 2\n", {std::nullopt, "m/s^2"}), "is in g");
  check_contains(
      error(changed(peer_top, "ACCELERATION", "VELOCITY") + "2 1 NPTS, DT\n1 2\n", {{}, {}, true}),
      "not an acceleration");
  check_contains(error("0,1\n1,2\n1,3\n"), "r.txt:3: the times in the first column must rise");
  check_contains(error("0,1\n1,\n2,3\n"), "r.txt:2: expected 2 columns");
  check_contains(error("0,O.5\n1,2\n2,3\n"), "r.txt:1: expected a number");
  check_contains(error("0,1,2\n1,2,3\n"), "give `column` as one of: 2, 3");
  check_contains(error("0.0;1,000\n0.5;2\n"), "both points and commas");
  check_contains(error("1\n2\n"), "`step`");
  for (const std::string unit : {"mg", "0.001 g", "10^-3 g", "0.01g", "g/10", "cm s^-2"}) {
    check_contains(error("t,a (" + unit + ")\n0,1\n1,2\n"), "cannot tell the unit");
  }
  check_contains(error("only\ntext\n"), "no row of numbers");
}

TEST_CASE("the public single-patch GeoPDEs files have their known measures") {
  const auto data = shared_data();
  if (!data) return;
  for (const char* name : {"ring", "ring_v06", "thick_ring", "pacman", "Lshaped_C1"}) {
    const Outcome outcome =
        invoke({"check", (*data / "geopdes" / ("geo_" + std::string(name) + ".txt")).string()});
    REQUIRE(outcome.code == 0);
    CHECK(outcome.report["volume"].get<double>() == near(name[0] == 'L' ? 3.0 : 0.75 * pi, 1e-10));
  }
}

}  // namespace dualdyn::test
