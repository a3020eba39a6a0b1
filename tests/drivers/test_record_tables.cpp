#include <fmt/core.h>

#include "drivers/reader_checks.hpp"

namespace dualdyn::test {
namespace {

RecordOptions with_column(const Column& column, std::optional<double> step = {}) {
  return {step, {}, true, false, false, column};
}

}  // namespace

TEST_CASE("no row of a record vanishes because a cell has no number") {
  for (const std::string cell : {"#VALUE!", "#DIV/0!", "NaN", "n/a", "missing"}) {
    check_contains(record_error(fmt::format("time,acc (g)\n0,{0}\n0.5,{0}\n1,1\n2,-1\n", cell)),
                   "r.smc:2: expected a number");
  }
  for (const std::string cell : {"NaN", "#N/A", "n/a", "\"\""}) {
    check_contains(record_error("time,acc\n" + cell + ",3\n1,1\n2,-1\n"), "r.smc:2: expected");
    check_contains(record_error("0,1\n" + cell + ",3\n2,-1\n"), "r.smc:2: expected");
    check_contains(record_error("acc\n" + cell + "\n1\n2\n", {0.1}), "r.smc:2: expected");
    check_contains(record_error("1\n" + cell + "\n2\n", {0.1}), "r.smc:2: expected");
  }
  check_contains(samples_of("1\n2\n\n3\n", {0.1}).warnings.at(0), "line 3 has no value");
  CHECK(samples_of("1\n\n2\n\n3\n", {0.1}).warnings.empty());
  check_contains(record_error("time,acc\nabout 0,3\n1,1\n2,-1\n"), "r.smc:2: expected a number");
  CHECK(samples_of("time,acc\n-,-\n0,1\n1,2\n").values.size() == 2);
  CHECK(samples_of("1940 Imperial\n0 1\n1 2\n").values.size() == 2);
}

TEST_CASE("a column of a wide table is chosen by its name or its number") {
  for (const char* text :
       {"time,ax,ay,az\n0,9,1.5,NaN\n0.5,9,-2,7\n",
        "Time;AX (g);AY (m/s2);vz (cm/s)\n0;9;1,5;7\n0,5;9;-2;7\n",
        "# t (ms)  ax (g)  ay (gal)\n0 9 150\n500 9 -200\n", ",time,ay\n0,0,1.5\n1,0.5,-2\n",
        "time\tax\tay\nms\tg\tgal\n0\t9\t150\n500\t9\t-200\n",
        "site,time,ay\nroof,0,1.5\nroof,0.5,-2\n"}) {
    INFO(text);
    for (const Column& column : {Column{0, "ay"}, Column{3}}) {
      const Samples samples = samples_of(text, with_column(column));
      CHECK(samples.times == std::vector{0.0, 0.5});
      CHECK(samples.values == std::vector{1.5, -2.0});
    }
  }
  const std::string three = "time,ax,ay\n0,1,2\n1,3,4\n";
  check_contains(record_error(three), "one of: 2 or \"ax\", 3 or \"ay\"");
  check_contains(record_error(three, with_column({0, "az"})), "give `column`");
  check_contains(record_error(three, with_column({1})), "give `column`");
  CHECK(samples_of("ax,ay\n2,5\n1,6\n", with_column({1}, 0.1)).values == std::vector{2.0, 1.0});
  CHECK(samples_of("0,1,first row\n1,2,second row\n").values == std::vector{1.0, 2.0});
  check_contains(record_error(",acc\n0,5\n1,6\n"), "has no times");
}

TEST_CASE("several values to a line are one series if a step is given") {
  const Samples samples = samples_of("1 -2 3\n0 5 6\n7\n", {0.5});
  CHECK(samples.values == std::vector<double>{1, -2, 3, 0, 5, 6, 7});
  CHECK(samples.times.back() == 3.0);
  CHECK(samples.warnings.empty());
  check_contains(samples_of("1 -2 3\n0 5 6\n", {0.5}).warnings.at(0), "if those are components");
  check_contains(record_error("1 -2 3\n0 5\n7 8 9\n", {0.5}), "r.smc:2: expected 3 columns");
  check_contains(record_error("0 1 2\n0.5 3 4\n1 5 6\n", {0.5}), "give `column`");
}

TEST_CASE("a unit that a model may have is converted only on request") {
  for (const auto& [unit, in_si] :
       {std::pair<std::string, double>{"in/s^2", 0.0254}, {"ft/s^2", 0.3048}, {"mm/s^2", 1e-3}}) {
    const std::string text = "time,acc (" + unit + ")\n0,0\n1,1\n";
    check_contains(record_error(text), "scale = 1");
    CHECK(samples_of(text, {{}, unit, true}).values[1] == in_si);
    CHECK(samples_of(text, {{}, {}, true, false, true}).values[1] == 1.0);
  }
  const std::string peer =
      "a\nb\nDISPLACEMENT TIME SERIES IN UNITS OF CM\nNPTS= 2, DT= .01 SEC\n0 1\n";
  check_contains(record_error(peer, {{}, {}, false, true}), "units = \"cm\"");
  CHECK(samples_of(peer, {{}, "cm", false, true}).values[1] == 0.01);
  CHECK(samples_of("time (min),acc (g)\n0,0\n1,1\n").times[1] == 60.0);
  const std::string micro = "time (µs),force\n0,0\n1,1\n";
  check_contains(samples_of(micro, {}).warnings.at(0), "time_units = \"us\"");
  CHECK(samples_of(micro, {{}, {}, false, false, false, {}, "us"}).times[1] == 1e-6);
}

TEST_CASE("a record of another quantity is refused or warned of") {
  for (const std::string name : {"v (cm/s)", "vel", "u [mm]", "disp"})
    check_contains(record_error("time," + name + "\n0,0\n1,1\n"), "is not an acceleration");
  check_contains(samples_of("time,a (g)\n0,0\n1,1\n", {{}, {}, false, true}).warnings.at(0),
                 "used as a displacement");
}

TEST_CASE("a counter is not taken for the times and a thousands separator for a decimal sign") {
  RecordOptions third;
  third.column = Column{3};
  for (const std::string names : {"Step,Elapsed Time (s),F\n", "Step,Zeit (s),F\n"})
    CHECK(samples_of(names + "0,0,0\n1,0.5,7\n2,1,9\n", third).times[1] == 0.5);
  check_contains(record_error("0 0 0\n1 0.5 7\n2 1 9\n", third), "only count the rows");
  check_contains(record_error("t,F\n0,0\n1,\"1,500\"\n2,\"2,000\"\n"), "thousands");
  CHECK(samples_of("t;F\n0;0\n1;1,500\n").warnings.size() == 1);
  CHECK(samples_of("t;F\n0;0,125\n1;1,500\n").warnings.empty());
}

TEST_CASE("rarer spellings of units are read or refused") {
  const std::string rows = "\n0,0\n1,1\n";
  for (const std::string names : {"t/s,a/g", "time,accG", "time,acc (gn)"})
    CHECK(samples_of(names + rows).values[1] == 9.80665);
  check_contains(record_error("time,acc (g x 10^-3)" + rows), "cannot tell the unit");
  for (const std::string names : {"time,acc (µm/s2)", "time,acc (nm/s**2)", "time,acc (dm/s2)"})
    check_contains(record_error(names + rows), "is not converted");
  RecordOptions options;
  options.displacement = true;
  check_contains(record_error("time,disp (um)" + rows, options), "is not converted");
  options.step = 500;
  options.time_units = "ms";
  check_contains(record_error("0\n7\n9\n", options), "has no times for `time_units`");
}

}  // namespace dualdyn::test
