#include "studies/bar_matrices.hpp"
#include "studies/measures.hpp"
#include "studies/studies.hpp"
#include "support/cases.hpp"
#include "support/checks.hpp"

namespace dualdyn::test {

using studies::bar;
using studies::Mesh;
using studies::Tests;

TEST_CASE("transformed static systems give the same solution unless fixed rows are dropped") {
  Findings findings;
  study_static({}, findings);
  for (int p = 1; p <= 5; ++p) {
    INFO("degree ", p);
    for (const char* mesh : {"mesh A", "mesh B", "mesh C"}) {
      const auto errors = [&](Tests tests) {
        return findings.table("static").select(
            "error", {{"tests", studies::tests_name(tests)}, {"mesh", mesh}, {"p", p}});
      };
      const std::vector<double> plain = errors(Tests::splines);
      CHECK(std::log2(plain[1] / plain[2]) > p + 0.6);
      for (const Tests tests : studies::all_tests) CHECK(errors(tests)[1] == near(plain[1], 1e-4));
    }
    const auto order = [&](const char* treatment) {
      const std::vector<double> errors =
          findings.table("supports").select("error", {{"treatment", treatment}, {"p", p}});
      return std::log2(errors[2] / errors[3]);
    };
    CHECK(order("condense S") > p - 0.1);
    CHECK(order("drop rows of S") > p - 0.1);
    CHECK(order("drop rows of S K") < 0.6);
  }
}

TEST_CASE(
    "transformed consistent systems have the same spectrum and the inverse Gram mass is diagonal") {
  for (const Mesh mesh : {Mesh::a, Mesh::c}) {
    const Model model = bar(mesh, 4, 20);
    const studies::BarMatrices matrices(model);
    const std::vector<double> expected = studies::spectrum(studies::consistent.on(model));
    const auto check_same = [&](const std::vector<double>& found) {
      for (std::size_t i = 0; i < expected.size(); ++i)
        CHECK(found.at(i) == near(expected[i], 1e-9));
    };
    for (const Tests tests : studies::all_tests) check_same(matrices.frequencies(tests));
    check_same(studies::spectrum(studies::inverse_gram.on(model)));
    CHECK(matrices.transformed(Tests::inverse_gram, matrices.mass()).isIdentity(1e-11));
    CHECK_FALSE(matrices.transformed(Tests::full_dual, matrices.mass()).isDiagonal(1e-3));
  }
}

TEST_CASE("the paper's quoted figures hold and widened ends lower the highest frequency" * slow) {
  Findings findings;
  study_spectra({}, findings);
  const auto quoted = [&](const char* quantity) {
    return findings.table("paper_figures").select("value", {{"quantity", quantity}});
  };
  const std::vector<std::pair<const char*, std::vector<double>>> table{
      {"share of the mass on the diagonal", {0.385, 0.805}},
      {"ratio at the top of the regular spectrum", {0.300, 0.585}},
      {"share of the spectrum within 10 %", {0.163, 0.493}}};
  for (const auto& row : table) {
    for (int i = 0; i < 2; ++i) CHECK(quoted(row.first)[i] == near(row.second[i], 0.02));
  }
  const auto highest = [&](int p) {
    return findings.table("outliers").select("omega_max_h", {{"scheme", "dual"}, {"p", p}});
  };
  CHECK(highest(3)[0] == near(5.5, 0.02));
  CHECK(highest(3)[1] == near(3.2, 0.02));
  CHECK(highest(5)[0] == near(9.5, 0.02));
  CHECK(highest(5)[1] == near(5.9, 0.03));
  // The test functions W² R are consistent: the low frequencies are right.
  const Selection tenth{{"tests", "duals q=p"}, {"p", 3}, {"mode", 10}};
  CHECK(findings.table("spectra_transformed").select("ratio", tenth).at(0) == near(1.0, 1e-8));
}

TEST_CASE("row sums get worse as the degree rises while full duals get better") {
  for (int p = 2; p < 5; ++p) {
    const auto change = [p](const studies::Variant& variant) {
      return studies::tenth_mode_error(variant, p + 1, 160) /
             studies::tenth_mode_error(variant, p, 160);
    };
    CHECK(change(studies::row_sum) > 1.1);
    CHECK(change(studies::paper_full) < 0.9);
    CHECK(change(studies::dual) < 0.1);
  }
  CHECK(studies::tenth_mode_error(studies::paper_full, 3, 160) == near(1.5e-5, 0.05));
  CHECK(studies::tenth_mode_error(studies::paper_full, 5, 160) == near(1.2e-6, 0.05));
  CHECK(studies::tenth_mode_error(studies::dual, 3, 160) == near(1.1e-6, 0.05));
  CHECK(studies::tenth_mode_error(studies::dual, 5, 160) == near(1.0e-9, 0.05));
}

TEST_CASE("the paper's scheme stops at order 4 and the balanced one goes on to p + 1") {
  const auto order = [](const studies::Variant& variant) {
    const auto error = [&](Index elements) {
      return studies::released_bar_error(variant, 5, elements, TimeScheme::rk4, 2e-4);
    };
    return std::log2(error(20) / error(80)) / 2;
  };
  const double paper = order(studies::paper_full);
  CHECK(paper > 3.0);
  CHECK(paper < 4.6);
  CHECK(order(studies::dual) > 5.8);
}

TEST_CASE("the distorted square gives the reference errors of every scheme" * slow) {
  CHECK(studies::distorted_square_error(studies::consistent, 3, 32) == near(1.750e-4, 0.03));
  CHECK(studies::distorted_square_error(studies::consistent, 3, 64) == near(9.558e-6, 0.03));
  CHECK(studies::distorted_square_error(studies::corrected, 3, 32) == near(1.763e-4, 0.03));
  CHECK(studies::distorted_square_error(studies::row_sum, 3, 32) == near(2.489e-1, 0.02));
  const std::array corrected{9.572e-6, 7.596e-7, 2.068e-7};
  const std::array row_sum{3.136e-2, 4.116e-2, 5.187e-2};
  for (int p = 3; p <= 5; ++p) {
    CHECK(studies::distorted_square_error(studies::corrected, p, 64) ==
          near(corrected[p - 3], 0.03));
    CHECK(studies::distorted_square_error(studies::row_sum, p, 64) == near(row_sum[p - 3], 0.02));
  }
}

TEST_CASE("on curved elasticity only the paper's scheme has growing modes") {
  for (const studies::Variant& variant : studies::all_variants) {
    const double rate = studies::growth_rate(variant, 3, 10);
    CHECK_MESSAGE((variant.mass == Mass::dual_row_sum ? rate > 0.1 : rate < 1e-8), variant.label,
                  " grows at ", rate);
  }
}

TEST_CASE("a study writes its table and draws its figure") {
  const Workspace space;
  const Outcome outcome = invoke({"study", "basis", "--output", space.path("out").string()});
  REQUIRE(outcome.code == 0);
  check_contains(read_file(space.path("out/basis.csv")), "functions,i,xi,value\nsplines,1,0,1\n");
  CHECK(invoke({"study", "earthquake"}).code == 2);
  if (outcome.report["figures"].empty()) {
    MESSAGE("SKIPPED: drawing needs matplotlib");
  } else {
    CHECK(read_file(space.path("out/basis.png")).substr(1, 3) == "PNG");
  }
}

}  // namespace dualdyn::test
