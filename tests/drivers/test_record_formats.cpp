#include <algorithm>

#include <fmt/core.h>

#include <dualdyn/error.hpp>

#include "drivers/reader_checks.hpp"
#include "formats/record.hpp"
#include "support/cases.hpp"
#include "support/checks.hpp"

namespace dualdyn::test {
namespace {

/// The count stands on line 14, the rate on line 18, and the samples from line 30 on.
std::string smc_file(int count, const std::string& rate, const std::string& samples) {
  const std::string no_integer = "    -32768";
  const std::string no_real = "  0.1700000E+39";
  return "2 CORRECTED ACCELEROGRAM\n*\n\nMade up, with NPTS and DT in its text\n" +
         repeated("*\n", 7) + repeated(no_integer, 8) + "\n" + repeated(no_integer, 7) +
         fmt::format("{:10}\n{:10}", 2, count) + repeated(no_integer, 7) + "\n" +
         repeated(repeated(no_integer, 8) + "\n", 3) + no_real + fmt::format("{:>15}", rate) +
         repeated(no_real, 3) + "\n" + repeated(repeated(no_real, 5) + "\n", 9) +
         "| 1 2 3\n| filtered\n" + samples;
}

const std::string even_smc = smc_file(3, "0.4000000E+01", " 1.0000E+2-2.0000E+2\n 5.0000E+1\n");

Samples samples_of(const std::string& text, const RecordOptions& options = {{}, {}, true}) {
  const Workspace space;
  return read_record(space.write("r.smc", text), options);
}

std::string record_error(const std::string& text, const RecordOptions& options = {{}, {}, true}) {
  return error_of<InputError>([&] { return samples_of(text, options); });
}

}  // namespace

TEST_CASE("an SMC record is in cm/s^2 at the rate of its header however it is saved") {
  std::vector<std::string> forms = saved_forms(even_smc);
  forms.insert(forms.end(), {"\n" + even_smc + "\n\n", changed(even_smc, "filtered", "caf\xE9"),
                             changed(even_smc, "| filtered", "lacks its bar"),
                             changed(even_smc, "| filtered", "| one\n| too many"),
                             changed(even_smc, "2 CORRECTED", "1 UNCORRECTED"),
                             changed(even_smc, "2 CORRECTED ACCELEROGRAM", "Simulated, in gal"),
                             smc_file(3, "4.", "1.0000E+02-2.000E+025.0000E+01\n"),
                             smc_file(3, "4.", " 1.0000000E+2 -2.0000000E+2 50. 0. 0.\n")});
  for (const std::string& bytes : forms) {
    const Samples samples = samples_of(bytes);
    CHECK(samples.times == std::vector{0.0, 0.25, 0.5});
    CHECK(samples.values == std::vector{1.0, -2.0, 0.5});
    CHECK(samples.units == "cm/s^2");
  }
}

TEST_CASE("an SMC record without a rate is pairs of time and value") {
  for (const int count : {3, 6}) {
    const Samples samples =
        samples_of(smc_file(count, "0.1700000E+39", "0. 100. .1-200. .4 50.\n"));
    CHECK(samples.times == std::vector{0.0, 0.1, 0.4});
    CHECK(samples.values == std::vector{1.0, -2.0, 0.5});
  }
  check_contains(record_error(smc_file(2, "1.7E+38", "1. 5.\n1. 6.\n")),
                 "r.smc:31: the header gives");
  check_contains(record_error(smc_file(3, "1.7E+38", "1. 2. 3.\n")), "pairs of time and value");
}

TEST_CASE("an SMC file of another quantity is no acceleration") {
  const auto typed = [](const char* type) {
    return changed(even_smc, "2 CORRECTED ACCELEROGRAM", type);
  };
  for (const char* type : {"3 VELOCITY", "4 DISPLACEMENT"}) {
    check_contains(record_error(typed(type)), "is not an acceleration");
    CHECK(samples_of(typed(type), {}).values[0] == 100.0);
  }
  for (const char* type :
       {"5 RESPONSE SPECTRA", "6 FOURIER AMPLITUDE SPECTRA OF CORRECTED ACCELERATION"}) {
    check_contains(record_error(typed(type), {}), "r.smc:1: this SMC file holds spectra");
  }
  CHECK(samples_of(typed("0 UNKNOWN")).units.empty());
}

TEST_CASE("faulty SMC records are refused at their line") {
  check_contains(record_error(smc_file(2000000000, "4.", "1. 2.\n")),
                 "r.smc:14: the header says 2000000000 samples, but the file holds 2");
  check_contains(record_error(smc_file(-32768, "4.", "1. 2.\n")), "r.smc:14: integer 17");
  check_contains(record_error(smc_file(2, "0.", "1. 2.\n")), "r.smc:18: real 2");
  check_contains(record_error(smc_file(2, "4.", "1. 1.7E+38\n")), "r.smc:30: a sample is missing");
  check_contains(record_error(smc_file(2, "4.", "1.\n**********\n")), "r.smc:31: expected numbers");
  check_contains(record_error(smc_file(2, "", "1. 2.\n")), "r.smc:18: expected 5 numbers");
  check_contains(record_error(even_smc.substr(0, even_smc.find("  0.17"))),
                 "r.smc:17: the file ends");
  check_contains(record_error("2 CORRECTED ACCELEROGRAM\n1\n2\n"), "no header of eight integers");
  check_contains(record_error(even_smc, {{}, "g", true}), "is in cm/s^2");
}

TEST_CASE("samples that overflow or fall together on conversion are refused") {
  for (const std::string& text :
       {std::string("t a(g)\n0 1e308\n1 1\n"), std::string("3 1e308 NPTS, DT\n1 1 1\n"),
        std::string("t (ms),a\n0,1\n1e-322,1\n"), smc_file(2, "1E-320", "1. 2.\n")}) {
    check_contains(record_error(text), "is out of range");
  }
}

TEST_CASE("records beyond the limits are refused") {
  check_contains(record_error("0 1\n" + repeated(",", longest_record_text + 1)),
                 "r.smc:2: the line is longer than the limit");
  check_contains(record_error(repeated("# " + repeated("x", 1000) + "\n", 1100)), "limit of 1 MiB");
  check_contains(record_error(std::string(most_lines + 1, '\n')), "limit of 10000000 lines");
  CHECK(samples_of(repeated("\xEF\xBB\xBF", 1'000'000) + "0 1\n1 2\n").values.size() == 2);
}

TEST_CASE("the public records have their known peaks") {
  const auto data = shared_data();
  if (!data) return;
  const auto facts = read_facts(*data / "motion_facts.csv");
  CHECK(facts.size() >= 4);
  for (const auto& fact : facts) {
    INFO(fact.at("file"));
    const Samples samples = read_record(*data / fact.at("file"), {{}, {}, true});
    const auto peak =
        std::max_element(samples.values.begin(), samples.values.end(),
                         [](double a, double b) { return std::abs(a) < std::abs(b); });
    const double unit = fact.at("units") == "g" ? 9.80665 : 0.01;
    CHECK(samples.values.size() == std::stoul(fact.at("samples")));
    CHECK(*peak == near(std::stod(fact.at("peak_signed")) * unit, 1e-6));
    CHECK(samples.times[peak - samples.values.begin()] ==
          near(std::stod(fact.at("peak_time_s")), 1e-12));
  }
}

}  // namespace dualdyn::test
