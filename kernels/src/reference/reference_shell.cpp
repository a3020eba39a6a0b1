#include <algorithm>
#include <utility>

#include "reference/reference.hpp"
#include "shells/shell_law.hpp"
#include "textbook_shell.hpp"

namespace dualdyn {
namespace {

class ReferenceShell final : public ShellInterior {
 public:
  ReferenceShell(const Executor& executor, const std::vector<PatchGrid>& grids)
      : executor_(executor) {
    std::vector<double> variables;
    for (const PatchGrid& own : grids) {
      const MaterialField& material = own.space->material();
      parts_.push_back({own, SurfaceGrid(*own.space, own.grid), points_,
                        static_cast<Index>(variables.size()),
                        ShellVariables::count(material.given())});
      points_ += product(own.grid.size());
      for_each_index(whole(own.grid.size()), [&](const Index3& at) {
        const Point position = parts_.back().surface.point(at).position;
        for (int n = 0; n < parts_.back().variables; ++n)
          variables.push_back(initial_variable(material, position, n));
      });
    }
    variables_ = upload("dualdyn::reference_variables", variables);
  }

  Index place_lift(const Space& space, const Index3& at, int entry) override {
    const Part& part = *std::find_if(parts_.begin(), parts_.end(),
                                     [&](const Part& own) { return own.space == &space; });
    return part.lift(at) + entry;
  }

  Array<double> make_lifts() override {
    return lifts_ = upload("dualdyn::reference_lifts",
                           std::vector<double>(LiftEntries::count * points_));
  }

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    add_in_step(scale, in, out, readings, {});
  }

  void add_in_step(double scale, const Field& in, const Field& out, const Readings& readings,
                   const Increment& increment) override {
    const Pass pass{scale,        increment,       to_host(in),
                    to_host(out), to_host(lifts_), to_host(variables_)};
    ShellMeasures<double> found;
    for (const Part& part : parts_)
      for_each_index(whole(part.grid.size()),
                     [&](const Index3& at) { visit(pass, part, at, found); });
    write_back(pass.out, out);
    write_back(pass.lifts, lifts_);
    write_back(pass.variables, variables_);
    executor_.contribute({readings.energy}, found.energy);
    executor_.contribute({readings.dissipated}, found.dissipated);
    executor_.contribute({readings.stiffening, true}, found.stiffening);
    executor_.contribute({readings.inversion, true}, found.crushed);
  }

  void list_variables(std::vector<InternalVariables>& all) const override {
    for (const Part& part : parts_) {
      if (part.variables == 0) continue;
      all.push_back({part.space, part.grid, part.variables, variables_,
                     [&part](const Index3& at, int n) { return part.variable(at) + n; }});
    }
  }

 private:
  struct Part : PatchGrid {
    SurfaceGrid surface;
    Index first_point;
    Index first_variable;
    int variables;  ///< per point

    Index lift(const Index3& at) const {
      return LiftEntries::count * (first_point + flatten(at, grid.size()));
    }
    Index variable(const Index3& at) const {
      return first_variable + variables * flatten(at, grid.size());
    }
  };

  /// The arguments of a call, on the host.
  struct Pass {
    double scale;
    Increment increment;
    HostArray<double> in;
    HostArray<double> out;
    HostArray<double> lifts;
    HostArray<double> variables;
  };

  static void visit(const Pass& pass, const Part& part, const Index3& at,
                    ShellMeasures<double>& found) {
    const MaterialField& material = part.space->material();
    const SurfacePoint point = part.surface.point(at);
    const DeformedSurface surface(point, part.surface.derivatives(at, point, pass.in.data()),
                                  material.linear());
    double* lifts = &pass.lifts(part.lift(at));
    const std::array added{lifts[0] + lifts[1], lifts[2] + lifts[3]};
    double* stored = pass.variables.data() + part.variable(at);
    std::vector<double> variables(stored, stored + part.variables);
    const SectionResponse response =
        section_response(material, point.position, surface.strains_with(added), pass.increment.step,
                         variables.data());
    if (pass.increment.advances && part.variables > 0) {
      std::copy(added.begin(), added.end(), variables.end() - 2);
      std::copy(variables.begin(), variables.end(), stored);
    }
    const double area = part.grid.weight(at) * norm(point.area_vector());
    for (int d = 0; d < 2; ++d) {
      PlaneTensor unit{};
      unit[d] = 1 / point.weight;
      lifts[LiftEntries::moment + d] = -area * contracted(response.moment, surface.in_plane(unit));
    }
    part.surface.for_each_shape(at, point, [&](const SurfaceShape& shape) {
      for (int c = 0; c < 3; ++c) {
        SurfaceJet change{};
        for (int k = 0; k < Derivative::value; ++k) change[k][c] = shape.derivatives[k];
        const ShellStrains own = surface.variation(change);
        pass.out(c * part.space->field_points() + shape.point) +=
            pass.scale * area *
            (contracted(response.force, own.membrane) - contracted(response.moment, own.bending));
      }
    });
    found.energy += 2 * area * response.energy;
    found.dissipated += area * response.dissipated;
    if (!material.linear()) found.stiffening = std::max(found.stiffening, response.stiffening);
    if (surface.area_ratio() < 0.1) {
      found.crushed = static_cast<double>(1 + PointNumbering::first(*part.space, part.grid) +
                                          flatten(at, part.grid.whole_size));
    }
  }

  const Executor& executor_;
  std::vector<Part> parts_;
  Index points_ = 0;
  Array<double> variables_;
  Array<double> lifts_;
};

}  // namespace

std::unique_ptr<ShellInterior> make_reference_shell(const Executor& executor,
                                                    const std::vector<PatchGrid>& grids) {
  return std::make_unique<ReferenceShell>(executor, grids);
}

}  // namespace dualdyn
