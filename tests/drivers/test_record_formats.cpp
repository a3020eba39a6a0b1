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

const std::string knet_file =
    "Origin Time       2020/01/01 00:00:00\nStation Code      MADEUP\nSampling Freq(Hz) 4Hz\n"
    "Duration Time(s)  1\nScale Factor      50(gal)/2\nMemo.\n   14    6   10\n   10\n";

const std::string esm_file =
    "EVENT_NAME: MADE UP\nSAMPLING_INTERVAL_S: 0.25\nNDATA: 4\nUNITS: cm/s^2\nPGV_CM/S: 2\n"
    "DATA_TYPE: ACCELERATION\nUSER5: \n100\n-100\n0\n0\n";

const std::string csmip_file =
    "Corrected accelerogram, made up\n    1    2    3\n"
    "     4 points of accel data equally spaced at  .250 sec, in cm/sec2. (8f10.6)\n"
    "100.000000-100.00000   .000000   .000000\n"
    "     2 points of veloc data equally spaced at  .250 sec, in cm/sec.  (8f10.6)\n  1.0  2.0\n"
    "     2 points of displ data equally spaced at  .250 sec, in cm.      (8f10.6)\n"
    "100.000000300.000000\n/&  ----------  End of data for channel  1  ----------\n";

const std::string cosmos_file =
    "Corrected acceleration    (Format v01.20 with 13 text lines)\n"
    "  62 Real-header values follow on  62 lines, Format= (1F15.6)\n" +
    repeated("-999.0\n", 61) +
    "250.0\n   1 Comment line(s) follow, each starting with a \"|\":\n| made up\n"
    "       4 acceleration pts, approx    1 secs, units=cm/sec2(04),Format=(2E15.6)\n"
    "   1.000000e+02  -1.000000e+02\n   0.0   0.0\nEnd-of-data for Chan1 acceleration\n";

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
  check_contains(record_error(smc_file(2, "1.7E+38", "1. 5.\n0.9 6.\n")),
                 "r.smc:31: the header gives");
  check_contains(record_error(smc_file(3, "1.7E+38", "1. 2. 3.\n")), "pairs of time and value");
}

TEST_CASE("an uneven SMC record may repeat a time and end with a stale line") {
  for (const std::string& rest : {std::string("0. 1. .1 2.\n"), std::string(80, '\0') + "\r\n"}) {
    const Samples samples =
        samples_of(smc_file(8, "1.7E+38", "10. 1. 10.001 2. 10.001 3.\n10.002 -300.\n" + rest));
    CHECK(samples.values == std::vector{0.01, 0.02, 0.03, -3.0});
    CHECK(samples.times[2] == near(10.0015, 1e-12));
  }
}

TEST_CASE("K-NET and ESM and CSMIP and COSMOS records are read however they are saved") {
  for (const std::string& text : {knet_file, esm_file, csmip_file, cosmos_file}) {
    for (const std::string& bytes : saved_forms(text)) {
      const Samples samples = samples_of(bytes);
      CHECK(samples.times == std::vector{0.0, 0.25, 0.5, 0.75});
      CHECK(samples.values == std::vector{1.0, -1.0, 0.0, 0.0});
      CHECK(samples.warnings.empty());
    }
    check_contains(record_error(text, {0.5, {}, true}), "remove `step`");
  }
  RecordOptions options{{}, "cm", false, true};
  CHECK(samples_of(csmip_file, options).values == std::vector{1.0, 3.0});
  const std::string two_channels = csmip_file + changed(csmip_file, "100.000000-", "200.000000-");
  check_contains(record_error(two_channels), "holds 2 channels; give `column`");
  options = {{}, {}, true, false, false, Column{2}};
  CHECK(samples_of(two_channels, options).values[0] == 2.0);
  check_contains(record_error(knet_file, options), "only one record");
}

TEST_CASE("those formats are refused if they are cut short or hold something else") {
  check_contains(record_error(changed(knet_file, "\n   10\n", "\n")), "cut short");
  check_contains(record_error(changed(knet_file, "/2", "/0")), "r.smc:5: cannot read");
  check_contains(record_error(changed(changed(esm_file, "ACCELERATION", "VELOCITY"), "s^2", "s")),
                 "is not an acceleration");
  check_contains(record_error(changed(esm_file, "ACCELERATION", "ACCELERATION RESPONSE SPECTRUM")),
                 "holds a spectrum");
  check_contains(samples_of(esm_file + "1\n").warnings.at(0), "but it holds 5");
  check_contains(record_error(changed(csmip_file, "   .000000\n", "\n")),
                 "announces 4 numbers, but 3");
  check_contains(record_error(changed(cosmos_file, "cm/sec2(04)", "counts (50)")), "raw counts");
}

TEST_CASE("a COSMOS record has the unit of its code, and no sample that is missing") {
  for (const auto& [unit, first] : {std::pair{"micro g(12)", 9.80665e-4},
                                    {"mg     (11)", 0.980665},
                                    {"       (04)", 1.0},
                                    {"gal    (00)", 1.0}}) {
    CHECK(samples_of(changed(cosmos_file, "cm/sec2(04)", unit)).values[0] == near(first, 1e-14));
  }
  check_contains(record_error(changed(cosmos_file, "cm/sec2(04)", "volts  (51)")), "unit 51");
  const std::string marked =
      changed(cosmos_file, "  62 Real",
              "Values used when parameter or data value is unknown:   -999, -999.0\n  62 Real");
  CHECK(samples_of(marked).values.size() == 4);
  check_contains(record_error(changed(marked, "   0.0   0.0", "   0.0   -999.0")),
                 "sample 4 is missing");
  check_contains(record_error(changed(esm_file, "cm/s^2", "counts")), "raw counts");
}

TEST_CASE("a CSMIP record has the step of its header, and centimetres unless it says otherwise") {
  const std::string zeros = repeated("      .000", 8) + "\n";
  const std::string reals = repeated(zeros, 7) + repeated("      .000", 4) + "  .2496000" +
                            repeated("      .000", 3) + "\n" + repeated(zeros, 5);
  const std::string precise = changed(csmip_file, "    1    2    3\n", reals);
  CHECK(samples_of(precise).times[1] == 0.2496);
  const RecordOptions moved{{}, "cm", false, true};
  CHECK(samples_of(changed(precise, "of displ data", "of dis data"), moved).times ==
        std::vector{0.0, 0.2496});
  CHECK(samples_of(changed(csmip_file, ", in cm/sec2. (8f10.6)", ".")).values[0] == 1.0);
}

TEST_CASE("a PEER record is in g only if it says nothing else") {
  const auto headed = [](const std::string& heading) {
    return "a\nb\n" + heading + "\nNPTS= 2, DT= .01SEC\n1 2\n";
  };
  CHECK(samples_of(headed("ACCELERATION (CM/S/S)")).values[0] == 0.01);
  CHECK(samples_of(headed("ACCELERATION TIME HISTORY")).values[0] == 9.80665);
  CHECK(samples_of(headed("ACCELERATION IN UNITS OF G,  PGA= .48 G, PGV= 39.6 CM/SEC")).values[0] ==
        9.80665);
  check_contains(record_error(headed("VELOCITY TIME HISTORY IN CM/SEC")), "is not an acceleration");
}

TEST_CASE("a PEER record may close with text but not with another record") {
  const std::string peer = "a\nb\nACCELERATION IN UNITS OF G\nNPTS= 2, DT= 5 MSEC\n1 2\n";
  CHECK(samples_of(peer + "*** End Data ***\n").times == std::vector{0.0, 0.005});
  check_contains(record_error(peer + peer), "r.smc:6: expected numbers");
}

TEST_CASE("the public K-NET record has the peak of its header") {
  const auto data = shared_data();
  if (!data) return;
  const Samples samples = read_record(*data / "../faults/data/AOM0011801241951.EW", {{}, {}, true});
  const auto [least, most] = std::minmax_element(samples.values.begin(), samples.values.end());
  CHECK(std::max(-*least, *most) == near(0.04078, 2e-4));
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
  check_contains(record_error(typed("4 DISPLACEMENT"), {{}, {}, false, true}), "is in cm");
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
