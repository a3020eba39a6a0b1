#include <fmt/core.h>

#include "drivers/geometry_checks.hpp"
#include "drivers/reader_checks.hpp"

namespace dualdyn::test {
namespace {

// Each file of two patches has [0, 1] x [0, 1] and then [1, 3] x [0, 1], whose u runs against x.

const std::string geopdes_pair = R"(# nurbs mesh v.2.1
2 2 2 1 1
PATCH 1
1 1
2 2
0 0 1 1
0 0 1 1
0 1 0 1
0 0 1 1
1 1 1 1
PATCH 2
1 1
2 2
0 0 1 1
0 0 1 1
6 2 6 2
0 0 2 2
2 2 2 2
INTERFACE 1
1 2
2 2
1
SUBDOMAIN 1
1 2
BOUNDARY 7
1
2 1
EXTERNAL BOUNDARY 3 # the foot
2
1 3
2 3
)";

const std::string gismo_pair = R"(<!-- before the declaration -->
<?xml version="1.0" encoding="UTF-8"?>
<xml>
<Geometry type="TensorBSpline2" id="5"><Basis type="TensorBSplineBasis2">
<Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 4 4</KnotVector></Basis>
<Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
</Basis><coefs geoDim="3">0 0 7  1 0 7 <!-- 9 9 9 -->
0 1 7  1 1 7</coefs></Geometry>
<!-- <Geometry type="THBSpline2" id="6"/> -->
<Geometry type="TensorBSpline2" id="6"><Basis type="TensorBSplineBasis2">
<Basis type="BSplineBasis"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
<Basis type="BSplineBasis"><KnotVector degree="1"><![CDATA[0 0 1 1]]></KnotVector></Basis>
</Basis><coefs geoDim="3">3 0 7  1 0 7  3 1 7  1 1 7</coefs></Geometry>
<MultiPatch parDim="2" id="5"><patches type="id_range">5 6</patches>
<interfaces>5 2 6 2 0 1 0 1</interfaces>
<boundary name="end">6 1</boundary>
<boundary name="foot">5 3
6 3</boundary></MultiPatch>
</xml>
)";

const std::string gismo_bar = R"(<xml><Geometry type="BSpline"><Basis type="BSplineBasis">
<KnotVector degree="1">0 0 1 1</KnotVector></Basis>
<coefs geoDim="2">1 4 3 4</coefs></Geometry></xml>)";

void check_pair(const std::string& text) {
  INFO(text);
  const GeometryFile file = geometry_of(text);
  CHECK(file.patches.size() == 2);
  CHECK(total_measure(file) == near(3.0, 1e-13));
  CHECK(file.boundaries.size() == 2);
  check_boundary(file, 1, {{3, 0.5, 0}});
  check_boundary(file, 2, {{0.5, 0, 0}, {2, 0, 0}});
  check_one_interface(file, {1, 0.5, 0});
}

}  // namespace

TEST_CASE("GeoPDEs boundaries count from 1 in every version and under any name") {
  for (const std::string& bytes : saved_forms(geopdes_pair)) check_pair(bytes);
  const std::string old = changed(geopdes_pair, "v.2.1", "caf\xE9");
  check_pair(changed(old, "2 2 2 1 1", "2 2 1 1"));
  check_pair(changed(changed(changed(old, "2 2 2 1 1", "2 2 1"), "SUBDOMAIN 1\n1 2\n", ""),
                     "PATCH 2\n", ""));
  check_pair(changed(changed(changed(geopdes_pair, "INTERFACE", "joint"), "SUBDOMAIN", "steel"),
                     "BOUNDARY 7", "tip"));
  check_pair(changed(geopdes_pair, "1\n2 1\n", "2\n2 1\n2 1\n"));
}

TEST_CASE("a single patch without boundary records has its sides as boundaries") {
  const GeometryFile square = geometry_of(square_file);
  CHECK(square.boundaries.size() == 4);
  check_boundary(square, 1, {{0, 0.5, 0}});
  check_boundary(square, 2, {{1, 0.5, 0}});
  check_boundary(square, 3, {{0.5, 0, 0}});
  check_boundary(square, 4, {{0.5, 1, 0}});
  CHECK(geometry_of(square_file + "BOUNDARY 1\n1\n1 4\n").boundaries.size() == 1);
  const GeometryFile bar = geometry_of(gismo_bar);
  check_boundary(bar, 1, {{1, 0, 0}});
  check_boundary(bar, 2, {{3, 0, 0}});
  CHECK(geometry_of(geopdes_pair.substr(0, geopdes_pair.find("BOUNDARY"))).boundaries.empty());
}

TEST_CASE("GeoPDEs bars meet without a line of orientation") {
  const GeometryFile file = geometry_of(
      "1 1 2 1 0\n1\n2\n0 0 1 1\n0 1\n1 1\n1\n2\n0 0 1 1\n1 4\n1 1\n"
      "INTERFACE 1\n1 2\n2 1\nBOUNDARY 1\n1\n2 2\n");
  check_one_interface(file, {1, 0, 0});
  check_boundary(file, 1, {{4, 0, 0}});
}

TEST_CASE("faulty GeoPDEs files are refused at their line") {
  const auto edit = [](const char* old, const char* with, const char* expected) {
    check_contains(geometry_error(changed(geopdes_pair, old, with)), expected);
  };
  edit("2 2 2 1 1", "2 2 2 2 1", "g:2: the header announces 2 interfaces, but the file holds 1");
  edit("2 2 2 1 1", "2 2 1 1 1", "g:11: more data follows");
  edit("2 2 2 1 1", "4 4 2 1 1", "g:2: the dimensions must be 1 to 3");
  edit("6 2 6 2", "6 2 6", "g:16: expected 4 control points in the row of x coordinates, found 3");
  edit("6 2 6 2", "6,0 2 6 2", "decimal points");
  edit("0 0 1 1\n", "0 1 0 1\n", "g:6: knots must not decrease");
  edit("2 2 2 2", "2 2 -1 2", "g:18: weight 3 is -1");
  edit("1 2\n2 2\n", "1 2\n3 2\n", "g:21: expected the number of a patch, but 3");
  edit("1\n2 1\n", "1\n2 5\n", "g:27: expected the number of a side, but 5");
  edit("2\n1 3", "1\n1 3", "g:31: more data follows");
  edit("2\n1 3", "2000000000\n1 3",
       "g:31: expected 2 integers, a patch and its side, found the end");
}

TEST_CASE("G+Smo patches are found by their ids however the file is saved") {
  for (const std::string& bytes : saved_forms(gismo_pair)) check_pair(bytes);
  check_pair(changed(gismo_pair, "before", "caf\xE9"));
  check_pair(changed(gismo_pair, "UTF-8", "UTF-16"));
  check_pair(changed(gismo_pair, "<xml>", "<xml><Geometry type='Other' id='9'/>"));
  const std::string swapped = changed(gismo_pair, "id_range\">5 6", "id_index\">6 5");
  check_pair(swapped);
  CHECK(measure(geometry_of(swapped).patches[0]) == near(2.0, 1e-13));
  const GeometryFile loose =
      geometry_of(gismo_pair.substr(0, gismo_pair.find("<MultiPatch")) + "</xml>");
  CHECK(loose.patches.size() == 2);
  CHECK(loose.boundaries.empty());
}

TEST_CASE("G+Smo interfaces are read with wrapped lines and with the flags of older files") {
  check_pair(changed(gismo_pair, "6 2 0 1 0 1", "6 2\n0 1 0 1"));
  check_pair(changed(gismo_pair, "6 2 0 1 0 1", "6 2 1"));
  CHECK(geometry_of(changed(gismo_pair, "6 2 0 1 0 1", "6 2\n5 1 6 1")).interfaces.size() == 2);
}

TEST_CASE("G+Smo points are not weighted and the weights stand before or after the basis") {
  const std::string weights = "<weights>1 .7071067811865476 1 1 .7071067811865476 1</weights>";
  const std::string basis =
      "<Basis><Basis><KnotVector degree='2'>0 0 0 1 1 1</KnotVector></Basis>"
      "<Basis><KnotVector degree='1'>0 0 1 1</KnotVector></Basis></Basis>";
  for (const std::string& inner : {weights + basis, basis + weights}) {
    const GeometryFile ring =
        geometry_of("<xml><Geometry type='TensorNurbs2'><Basis>" + inner +
                    "</Basis><coefs geoDim='2'>1 0 1 1 0 1 2 0 2 2 0 2</coefs></Geometry></xml>");
    CHECK(total_measure(ring) == near(0.75 * pi, 1e-10));
  }
  const GeometryFile bar = geometry_of(
      changed(changed(gismo_bar, "\"BSpline\">", "\"Nurbs\"><Basis><weights>1 3</weights>"),
              "</Basis>", "</Basis></Basis>"));
  CHECK(bar.patches[0].position({0.5, 0, 0})[0] == near(2.5, 1e-14));
}

TEST_CASE("what changes the meaning of a G+Smo file is read or refused") {
  const auto length = [](const std::string& old, const std::string& with) {
    return total_measure(geometry_of(changed(gismo_bar, old, with)));
  };
  CHECK(length("1 4 3 4", "1/3 4 3 8/2") == near(8.0 / 3, 1e-14));
  CHECK(length(">1 4 3 4", " order='coordinates'>1 6 4 4") == near(5.0, 1e-14));
  // 1, 4, 3 and 4, as floats and as doubles.
  CHECK(length(">1 4 3 4", " format='b64float32'>AACAPwAAgEAAAEBAAACAQA==") == near(2.0, 1e-14));
  CHECK(length(">1 4 3 4", " format='B64Float64'>AAAAAAAA8D8AAAAAAAAQQAAAAAAA\nAAhAAAAAAAAAEEA=") ==
        near(2.0, 1e-14));
  const GeometryFile uniform = geometry_of(
      changed(changed(gismo_bar, ">0 0 1 1", " mode='uniform' csize='3'>"), "3 4<", "2 4 7 4<"));
  CHECK(uniform.patches[0].position({0.75, 0, 0})[0] == near(4.5, 1e-14));
  const auto error = [](const std::string& old, const std::string& with) {
    return geometry_error(changed(gismo_bar, old, with));
  };
  check_contains(error("</coefs>", "</coefs><transform><scale>2</scale></transform>"),
                 "<transform> is not supported");
  check_contains(error(">1 4 3 4", " format='b64float32'>AACAPwAAgEAAAEBAAAC*QA=="),
                 "is not base64");
  check_contains(error("1 4 3 4", "1/0 4 3 4"), "1/0");
  check_contains(error("0 0 1 1", "0 1"), "repeat each end knot once more");
}

TEST_CASE("GeoPDEs knots may have each end once less") {
  CHECK(geometry_of(changed(square_file, "0 0 0 1 1 1\n", "0 0 1 1\n"))
            .patches[0]
            .knots()[0]
            .knots() == std::vector<double>{0, 0, 0, 1, 1, 1});
}

TEST_CASE("faulty G+Smo files are refused at their line") {
  const auto edit = [](const char* old, const char* with, const char* expected) {
    check_contains(geometry_error(changed(gismo_pair, old, with)), expected);
  };
  edit("TensorBSpline2", "THBSpline2", "g:4: the geometry type \"THBSpline2\" is not supported");
  edit("TensorBSpline2", "TensorBSpline3", "g:4: expected 3 <Basis> elements");
  edit("</coefs>", "</coef>", "g:8: this is not well-formed XML");
  edit("</xml>", "</xml><xml/>", "g:19: this is not well-formed XML: a second root");
  edit("0 1 7  1 1 7", "0 1 7  1 x 7", "g:8: expected coordinates");
  edit("0 1 7  1 1 7", "0 1 7",
       "g:7: expected 12 coordinates (3 for each of 4 control points), found 9");
  edit("degree=\"1\"", "",
       "g:5: `degree` of <KnotVector> must be an integer from 1 to 8, found none");
  edit("0 0 4 4", "0 1 3 4", "g:5: the end knot 0");
  edit("index=\"0\"", "index=\"2\"", "g:6: put the bases in the order");
  edit("geoDim=\"3\"", "geoDim=\"3\" format=\"b64f64\"", "g:7: the number format");
  edit(">5 6<", ">5 2000000000<", "g:14: no <Geometry> has the id 7");
  edit("id_range\">5 6", "id_index\">5 5", "g:14: <patches> lists the id 5 twice");
  edit("id=\"6\"><Basis", "id=\"5\"><Basis", "g:10: a second <Geometry> has the id 5");
  edit("</xml>", "<MultiPatch/></xml>", "g:19: <xml> has a second <MultiPatch>");
  edit("6 2 0 1 0 1", "6", "g:15: expected an interface of 8 integers, found 3");
  edit("6 3</b", "0 3</b", "g:18: <patches> lists no id 0");
  check_contains(geometry_error("<html/>"), "holds no <Geometry>");
}

TEST_CASE("XML entities are neither expanded nor loaded") {
  const Workspace space;
  for (const std::string& value :
       {std::string("'1'"), "SYSTEM '" + space.write("one.txt", "1").string() + "'"}) {
    const std::string doctype = "<!DOCTYPE xml [<!ENTITY one " + value + ">]>";
    CHECK(geometry_error(doctype + gismo_bar).empty());
    check_contains(geometry_error(doctype + changed(gismo_bar, "1 4", "&one; 4")),
                   "\"&one;\" is not a number");
  }
}

TEST_CASE(
    "a surface in space keeps its heights, and curved bars and mixed dimensions are refused") {
  const Workspace space;
  const GeometryFile curved =
      read_geometry_file(space.write("g", changed(gismo_pair, "0 0 7", "0 0 8")));
  CHECK(curved.patches[0].control_points()[0][2] == 8.0);
  CHECK(curved.patches[1].control_points()[0][2] == 7.0);
  check_contains(geometry_error(changed(gismo_bar, "3 4", "3 5")), "Only straight bars");
  check_contains(geometry_error(gismo_pair.substr(0, gismo_pair.find("<MultiPatch")) +
                                changed(gismo_bar, "<xml>", "")),
                 "g:14: this patch is 1D and the first is 2D");
}

TEST_CASE("a file of no known format is refused with the names of the formats") {
  for (const char* text : {"", "# only this\n", "solid cube\n"}) {
    check_contains(geometry_error(text), "g:1: expected the start of a GeoPDEs, G+Smo XML or MFEM");
  }
  check_contains(geometry_error("\x1b[32m2 1\n"), R"(found "\x1b[32m2")");
}

TEST_CASE("geometries beyond the limits are refused before they take memory") {
  check_contains(geometry_error("2 2 100001 0 0\n"), "g:1: 100001 patches are more than the limit");
  check_contains(geometry_error("1 1\n1\n2000000000\n"), "g:3: 2000000002 knots are more than");
  std::string knots = "0";
  for (int i = 0; i < 300; ++i) knots += fmt::format(" {}", i);
  check_contains(geometry_error("3 1\n1 1 1\n300 300 300\n" + repeated(knots + " 299\n", 3)),
                 "g:6: the patches have more than the limit of 10000000 control points");
  check_contains(geometry_error(repeated("<a>", 100'000) + repeated("</a>", 100'000)),
                 "nest deeper than the limit of 32");
  check_contains(geometry_error(repeated("<", 5'000'001)), "limit of 5000000 tags and attributes");
  check_contains(geometry_error("<xml>" + repeated("<Geometry/>", 100'001) + "</xml>"),
                 "100001 patches are more than the limit");
  const Workspace space;
  std::filesystem::resize_file(space.write("g", ""), largest_file + 1);
  check_contains(error_of<InputError>([&] { return read_geometry_file(space.path("g")); }),
                 "larger than the limit of 256 MiB");
}

TEST_CASE("the public geometries have their known patches and measures") {
  const auto data = shared_data();
  if (!data) return;
  const auto facts = read_facts(*data / "facts.csv");
  CHECK(facts.size() >= 41);
  for (const auto& fact : facts) {
    const std::string& name = fact.at("file");
    INFO(name);
    const GeometryFile file = read_geometry_file(*data / name);
    CHECK(file.patches.size() == std::stoul(fact.at("patches")));
    CHECK(total_measure(file) == near(std::stod(fact.at("measure")), 1e-8));
    // An MFEM mesh declares no interfaces, but implies all.
    const std::string& declared = fact.at("interfaces_declared");
    CHECK(file.interfaces.size() ==
          std::stoul("0" + (declared.empty() ? fact.at("interfaces_matched") : declared)));
    if (fact.at("interfaces_conforming") != "yes") continue;
    for (const auto& [one, other] : file.interfaces) {
      CHECK(gap_between(side_middle(file, one), side_middle(file, other)) < 1e-9);
    }
  }
}

}  // namespace dualdyn::test
