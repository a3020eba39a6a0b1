#include "formats/gismo_geometry.hpp"

#include <array>
#include <iterator>
#include <utility>

#include <fmt/core.h>

#include "formats/gismo_numbers.hpp"
#include "text/text_file.hpp"

namespace dualdyn {
namespace {

struct GismoType {
  std::string_view name;
  int dimension;
  bool rational;
};

constexpr std::array gismo_types{
    GismoType{"BSpline", 1, false},        GismoType{"Nurbs", 1, true},
    GismoType{"TensorBSpline1", 1, false}, GismoType{"TensorNurbs1", 1, true},
    GismoType{"TensorBSpline2", 2, false}, GismoType{"TensorNurbs2", 2, true},
    GismoType{"TensorBSpline3", 3, false}, GismoType{"TensorNurbs3", 3, true}};

const GismoType& find_gismo_type(const XmlDocument& xml, pugi::xml_node geometry) {
  const std::string_view name = attribute_text(geometry, "type");
  for (const GismoType& type : gismo_types) {
    if (type.name == name) return type;
  }
  xml.refuse(geometry, fmt::format("the geometry type {} is not supported; only BSpline, Nurbs, "
                                   "TensorBSpline1 to 3 and TensorNurbs1 to 3 are",
                                   excerpt(name)));
}

KnotVector read_gismo_knots(const XmlDocument& xml, pugi::xml_node basis) {
  const pugi::xml_node element = xml.only_child(basis, "KnotVector");
  const auto degree = static_cast<int>(xml.integer(element, "degree", 1, max_degree));
  if (attribute_text(element, "mode") == "uniform") {
    const Index size = xml.integer(element, "csize", degree + 1, most_knots - degree - 1);
    return KnotVector::uniform(degree, size - degree);
  }
  const Index count = count_gismo_numbers(xml, element);
  xml.blame(element, [&] { check_knot_count(count); });
  const std::vector<double> knots = read_gismo_numbers(xml, element, "knots", count);
  return xml.blame(element, [&] { return KnotVector(degree, knots); });
}

/// A tensor basis holds one basis per direction; a curve's may hold its knots itself.
std::vector<KnotVector> read_gismo_basis(const XmlDocument& xml, pugi::xml_node basis,
                                         int dimension) {
  if (dimension == 1 && !basis.child("Basis")) return {read_gismo_knots(xml, basis)};
  const auto directions = basis.children("Basis");
  const auto count = std::distance(directions.begin(), directions.end());
  if (count != dimension) {
    xml.refuse(basis, fmt::format("expected {} <Basis> elements, one per direction, found {}",
                                  dimension, count));
  }
  std::vector<KnotVector> knots;
  Index previous = 0;
  for (const pugi::xml_node direction : directions) {
    // Taking either the order or the index, where they differ, could transpose the patch.
    const Index index =
        direction.attribute("index") ? xml.integer(direction, "index", 0, 3) : previous;
    if (index < previous) xml.refuse(direction, "put the bases in the order of their `index`");
    previous = index;
    knots.push_back(read_gismo_knots(xml, direction));
  }
  return knots;
}

}  // namespace

void read_gismo_geometry(const XmlDocument& xml, pugi::xml_node geometry, PatchList& patches) {
  const GismoType& type = find_gismo_type(xml, geometry);
  const pugi::xml_node basis = xml.only_child(geometry, "Basis");
  if (!type.rational && basis.child("weights")) {
    xml.refuse(basis.child("weights"), fmt::format("a {} has no weights", type.name));
  }
  // G+Smo itself carries out only some of them.
  if (const pugi::xml_node transform = geometry.child("transform"); transform.first_child())
    xml.refuse(transform, "a <transform> is not supported; apply it to the control points");
  RawPatch patch;
  patch.offset = XmlDocument::offset(geometry);
  patch.knots =
      read_gismo_basis(xml, type.rational ? xml.only_child(basis, "Basis") : basis, type.dimension);
  const Index count = patches.admit(patch.knots, patch.offset);
  if (type.rational) {
    patch.weights = read_gismo_numbers(xml, xml.only_child(basis, "weights"),
                                       "weights, one per control point", count);
  }
  const pugi::xml_node coefs = xml.only_child(geometry, "coefs");
  const Index axes = xml.integer(coefs, "geoDim", type.dimension, 3);
  const std::vector<double> values = read_gismo_numbers(
      xml, coefs, fmt::format("coordinates ({} for each of {} control points)", axes, count),
      axes * count);
  patch.points.resize(count, Point{});
  const bool by_axis = attribute_text(coefs, "order") == "coordinates";
  for (Index i = 0; i < count; ++i) {
    for (Index d = 0; d < axes; ++d)
      patch.points[i][d] = values[by_axis ? d * count + i : i * axes + d];
  }
  patches.add(std::move(patch));
}

}  // namespace dualdyn
