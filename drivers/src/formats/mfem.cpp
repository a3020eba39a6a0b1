#include "formats/mfem.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "formats/mfem_knots.hpp"
#include "formats/mfem_numbering.hpp"
#include "formats/mfem_topology.hpp"
#include "formats/patch_list.hpp"
#include "text/text_file.hpp"

namespace dualdyn {
namespace {

class MfemReader {
 public:
  explicit MfemReader(const Source& source) : source_(source), text_(source), patches_(source) {}

  GeometryFile read() {
    read_header();
    topology_ = read_mfem_topology(source_, text_);
    GeometryFile file = connect_mfem_sides(source_, topology_);
    if (text_.accept("patches")) {
      for (std::size_t i = 0; i < topology_.elements.size(); ++i) read_patch();
    } else {
      read_global_form();
    }
    if (text_.at_number() || text_.accept("knotvectors")) {
      text_.line().refuse(
          "more data follows the last control point; check the number of elements, "
          "the knot vectors and the dimensions");
    }
    patches_.finish(file);
    return file;
  }

 private:
  void read_header() {
    Scanner line = text_.line();
    line.expect("mfem");
    if (!line.accept("nurbs")) {
      line.refuse("this is an ordinary MFEM mesh, not a NURBS mesh; it has no spline patches");
    }
    if (line.accept("nc-patch")) line.refuse("non-conforming (NC-patch) meshes are not supported");
    line.expect("mesh");
    if (!line.accept("v1.0") && !line.accept("v1.1")) {
      line.refuse("the version must be v1.0 or v1.1, not " + excerpt(line.peek()));
    }
  }

  KnotVector read_knots() {
    const auto degree = static_cast<int>(text_.integer("a degree", 1, max_degree));
    const std::size_t offset = text_.offset();
    const Index count = text_.integer("a count of control points") + degree + 1;
    source_.blame(offset, [&] { check_knot_count(count); });
    const std::vector<double> knots = text_.numbers("knots", count);
    return source_.blame(offset, [&] { return KnotVector(degree, knots); });
  }

  Index read_axes() { return text_.integer("the number of coordinates", topology_.dimension, 3); }

  void read_patch() {
    RawPatch patch;
    text_.expect("knotvectors");
    patch.offset = text_.offset();
    text_.integer("a knot vector for each direction", topology_.dimension, topology_.dimension);
    for (int d = 0; d < topology_.dimension; ++d) patch.knots.push_back(read_knots());
    const Index count = patches_.admit(patch.knots, patch.offset);
    text_.expect("dimension");
    const Index axes = read_axes();
    const bool weighted = !text_.accept("controlpoints_cartesian");
    if (weighted && !text_.accept("controlpoints_homogeneous")) text_.expect("controlpoints");
    const std::string what = fmt::format("{} control points with their weights", count);
    for (Index i = 0; i < count; ++i) {
      Point& point = patch.points.emplace_back();
      for (Index d = 0; d < axes; ++d) point[d] = text_.number(what);
      patch.weights.push_back(read_weight(what));
    }
    if (weighted) remove_weights(patch.points, patch.weights);
    patches_.add(std::move(patch));
  }

  double read_weight(const std::string& what) {
    const double weight = text_.number(what);
    if (weight <= 0.0)
      text_.refuse(fmt::format("a weight is {}; weights must be positive", weight));
    return weight;
  }

  void read_global_form() {
    text_.expect("knotvectors");
    std::vector<KnotVector> knots;
    const Index count = text_.integer("the number of knot vectors", 1, 3 * most_patches);
    for (Index i = 0; i < count; ++i) knots.push_back(read_knots());
    skip_refinement_rules();
    if (text_.accept("periodic")) text_.refuse("periodic meshes are not supported");
    if (text_.accept("mesh_elements")) {
      text_.refuse("this is one process's part of a parallel mesh; save the whole mesh");
    }

    std::vector<RawPatch> patches = start_patches(knots);
    std::vector<MfemNumbering::Sizes> sizes(patches.size(), {1, 1, 1});
    for (std::size_t i = 0; i < patches.size(); ++i) {
      for (int d = 0; d < topology_.dimension; ++d) sizes[i][d] = patches[i].knots[d].size();
    }
    const MfemNumbering numbering(source_, topology_, sizes);
    const std::vector<double> weights = read_weights(numbering.size());
    const std::vector<Point> points = read_nodes(numbering.size(), patches);
    for (std::size_t i = 0; i < patches.size(); ++i) {
      for (const Index place : numbering.places(i)) {
        patches[i].points.push_back(points[place]);
        if (!weights.empty()) patches[i].weights.push_back(weights[place]);
      }
      patches_.add(std::move(patches[i]));
    }
  }

  /// Version 1.1 says how MFEM would refine the mesh. That does not change the geometry.
  void skip_refinement_rules() {
    for (const char* section : {"refinements", "knotvector_refinements", "spacing"}) {
      if (!text_.accept(section)) continue;
      while (text_.at_number()) text_.number(section);
    }
  }

  /// The patches of the global form with their knots only.
  std::vector<RawPatch> start_patches(const std::vector<KnotVector>& knots) {
    const bool derived = topology_.edges.empty();
    if (derived) topology_.edges = derive_mfem_edges(topology_);
    std::vector<RawPatch> patches;
    for (const auto& uses : assign_mfem_knots(source_, topology_, knots, derived)) {
      RawPatch patch;
      patch.offset = topology_.elements[patches.size()].offset;
      for (int d = 0; d < topology_.dimension; ++d) {
        const KnotVector& listed = knots[uses[d].index];
        patch.knots.push_back(source_.blame(
            patch.offset, [&] { return uses[d].reversed ? mirrored_knots(listed) : listed; }));
      }
      patches_.admit(patch.knots, patch.offset);
      patches.push_back(std::move(patch));
    }
    return patches;
  }

  /// Empty if they are all 1.
  std::vector<double> read_weights(Index count) {
    std::vector<double> weights;
    if (text_.accept("unitweights") || text_.accept("autoweights")) return weights;
    text_.expect("weights");
    const std::string what = fmt::format("{} weights", count);
    for (Index i = 0; i < count; ++i) weights.push_back(read_weight(what));
    if (text_.at_number()) text_.line().refuse(fmt::format("expected {}, found more", what));
    return weights;
  }

  std::vector<Point> read_nodes(Index count, const std::vector<RawPatch>& patches) {
    text_.expect("finiteelementspace");
    text_.expect("finiteelementcollection:");
    check_collection(text_.word("a collection"), patches);
    text_.expect("vdim:");
    const Index axes = read_axes();
    text_.expect("ordering:");
    const bool by_point = text_.integer("the ordering", 0, 1) == 1;
    const std::vector<double> values = text_.numbers(
        fmt::format("coordinates ({} for each of {} control points)", axes, count), axes * count);
    std::vector<Point> points(count, Point{});
    for (Index i = 0; i < count; ++i) {
      for (Index d = 0; d < axes; ++d)
        points[i][d] = values[by_point ? i * axes + d : d * count + i];
    }
    return points;
  }

  /// The nodes are the control points only if their space is that of the knot vectors.
  void check_collection(std::string_view name, const std::vector<RawPatch>& patches) const {
    const std::string lower = lower_case(name);
    if (lower == "nurbs") return;
    for (const RawPatch& patch : patches) {
      for (const KnotVector& knots : patch.knots) {
        if (lower == fmt::format("nurbs{}", knots.degree())) continue;
        text_.refuse(fmt::format("the collection {} does not fit a knot vector of degree {}",
                                 excerpt(name), knots.degree()));
      }
    }
  }

  const Source& source_;
  Scanner text_;
  PatchList patches_;
  MfemTopology topology_;
};

}  // namespace

GeometryFile parse_mfem(const Source& source) {
  return MfemReader(source).read();
}

}  // namespace dualdyn
