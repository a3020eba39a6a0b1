// Topography, from formulas and from files of heights.
#include <fmt/core.h>

#include "drivers/reader_checks.hpp"
#include "formats/height_grid.hpp"
#include "waves/seismic.hpp"

namespace dualdyn::test {
namespace {

const std::string hill_block = R"case([geometry]
box = [[0, 1, 3], 2, [-2, -1, 0]]
top = "0.3*sin(x)*cos(y)"
degree = 4
element_size = 0.25
[material]
density = 1
vp = 2
vs = 1
)case";

/// The heights x + 10 y at x = 0, 1.5 and 3, and y = 0, 1.5 and 3.
const std::string esri_grid =
    "ncols 3\nnrows 3\nxllcorner -0.75\nyllcorner -0.75\ncellsize 1.5\nNODATA_value -9999\n30 31.5 "
    "33\n15 16.5 18\n0 1.5 3\n";

HeightGrid grid_of_text(const std::string& text, int dimension = 3) {
  const Workspace space;
  return read_height_grid(space.write("heights.txt", text), dimension);
}

}  // namespace

TEST_CASE("the top of a box follows a formula, and the cells under it stay affine") {
  const Trial trial;
  const Json body = trial.result("check", hill_block);
  CHECK(body["volume"].get<double>() == near(12 + 0.3 * (1 - std::cos(3.0)) * std::sin(2.0), 1e-8));
  CHECK(body["interfaces"] == 4);
  CHECK(warnings_in(body).empty());
  const Json flat =
      trial.result("check", hill_block, {"geometry.top=35.5", "geometry.element_size=2"});
  CHECK(flat["force_path"] == "kronecker");
  CHECK(warnings_in(flat).empty());

  // The frames and a probe on the surface lie on it.
  trial.result("run", hill_block,
               {"initial.displacement=[0, 0, 'z']", "time.steps=0",
                "probe={name='p', point=[2.2, 0.7], surface=true}",
                "output={fields_every=1, fields_on={side='w1'}}"});
  CHECK(trial.column("probes.csv", "p.uz").front() ==
        near(0.3 * std::sin(2.2) * std::cos(0.7), 1e-5));
  const std::vector<double> points =
      vtk_array(read_file(trial.path("out/fields/fields_0000.vtu")), "position");
  REQUIRE(points.size() > 300);
  double misfit = 0.0;
  for (std::size_t i = 0; i < points.size(); i += 3)
    misfit = std::max(
        misfit, std::abs(points[i + 2] - 0.3 * std::sin(points[i]) * std::cos(points[i + 1])));
  CHECK(misfit < 1e-6);
}

TEST_CASE("a top that cannot be is refused, and one that is too rough brings a warning") {
  const Trial trial;
  check_contains(trial.refusal("check", hill_block, {"geometry.top=-x"}),
                 "above the bottom of the uppermost cells");
  check_contains(trial.refusal("check", hill_block, {"geometry.top=z"}), "cannot depend on z");
  check_contains(trial.refusal("check", hill_block, {"geometry.element_size=1e-4"}),
                 "the limit is");
  check_contains(trial.refusal("check", bar_of_rock, {"geometry.top=1"}), "2D or 3D");
  check_contains(warnings_in(trial.result("check", hill_block, {"geometry.top=0.05*sin(40*x)"})),
                 "smoother heights");
}

TEST_CASE("a grid of heights is the same in every form in which it is saved") {
  std::string rows;
  std::string spreadsheet = "Survey of 2020\nz (m);y (m);x (m)\n";
  for (int i = 8; i >= 0; --i) {
    const double x = i / 3 % 3 * 1.5;
    const double y = i % 3 * 1.5;
    rows += fmt::format("{} {} {}\n", x, y, x + 10 * y);
    spreadsheet += fmt::format("{};{};{}\n", x + 10 * y, y, x);
  }
  std::replace(spreadsheet.begin(), spreadsheet.end(), '.', ',');
  const std::string centred = changed(changed(esri_grid, "xllcorner -0.75", "XLLCENTER 0"),
                                      "yllcorner -0.75", "YLLCENTER 0");
  for (const std::string& text :
       {esri_grid, centred, rows, spreadsheet,
        changed(spreadsheet, "z (m);y (m);x (m)", "Elevation;Northing;X")}) {
    for (const std::string& form : saved_forms(text))
      CHECK(grid_of_text(form)({0.4, 2.1, 0.0}) == near(21.4, 1e-12));
  }
  CHECK(grid_of_text("x,y\n0,1\n2,2\n", 2)({0.5, 0.0, 0.0}) == near(1.25, 1e-12));

  const Trial trial;
  trial.write("dem.asc", esri_grid);
  const Settings from_file{"geometry.top={file='dem.asc'}", "geometry.degree=2",
                           "geometry.element_size=2"};
  CHECK(trial.result("check", hill_block, from_file)["volume"].get<double>() ==
        near(12 + 6 * 11.5, 1e-12));
  check_contains(
      trial.refusal("check", hill_block, with(from_file, {"geometry.box=[5, 2, [-1, 0]]"})),
      "the heights cover x = -0.75 to 3.75");
  trial.write("dem.asc", changed(changed(esri_grid, "-9999", "-3.4028234663852886e+38"), "16.5",
                                 "-3.40282e+38"));
  check_contains(trial.refusal("check", hill_block, from_file), "lacks a height");
}

TEST_CASE("a faulty file of heights is refused with its cause") {
  for (const auto& [text, reason] :
       {std::pair<std::string, std::string>{changed(esri_grid, "0 1.5 3\n", "0 1.5\n"),
                                            "has 8 heights"},
        {changed(esri_grid, "16.5", "1x.5"), "expected a height"},
        {changed(esri_grid, "cellsize 1.5\n", ""), "lacks cellsize"},
        {"0 0 1\n1 0 1\n0 1 1\n", "no whole grid"},
        {"0 0 1\n1 0 1\n0 1 1\n0 1 2\n", "the same place"},
        {"0 0 1\n1 0 n/a\n0 1 1\n1 1 2\n", "expected a number for z"},
        {"b,a,c\n0,0,1\n1,0,1\n0,1,1\n1,1,2\n", "a heading that names the columns"},
        {"", "lists no points"}})
    check_contains(error_of<InputError>([&text = text] { return grid_of_text(text); }), reason);
}

}  // namespace dualdyn::test
