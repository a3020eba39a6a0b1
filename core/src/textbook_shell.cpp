#include "textbook_shell.hpp"

#include <algorithm>
#include <cmath>

namespace dualdyn {
namespace {

Point plus(const Point& a, const Point& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

PlaneTensor combined(double a, const PlaneTensor& x, double b, const PlaneTensor& y) {
  return {a * x[0] + b * y[0], a * x[1] + b * y[1], a * x[2] + b * y[2]};
}

/// The same tensor in axes that are turned by an angle.
PlaneTensor turned(const PlaneTensor& t, double angle) {
  const double c = std::cos(angle);
  const double s = std::sin(angle);
  return {c * c * t[0] + s * s * t[1] + 2 * c * s * t[2],
          s * s * t[0] + c * c * t[1] - 2 * c * s * t[2],
          c * s * (t[1] - t[0]) + (c * c - s * s) * t[2]};
}

/// The logarithmic strain that goes with Green's, from its principal values.
class PrincipalStretches {
 public:
  explicit PrincipalStretches(const PlaneTensor& green)
      : angle_(std::atan2(2 * green[2], green[0] - green[1]) / 2), green_(turned(green, angle_)) {}

  PlaneTensor logarithmic() const {
    return turned({std::log1p(2 * green_[0]) / 2, std::log1p(2 * green_[1]) / 2, 0.0}, -angle_);
  }

  double least_square() const { return 1 + 2 * green_[1]; }

  /// From a stress that is conjugate to that, the one that is conjugate to Green's.
  PlaneTensor pulled_back(const PlaneTensor& stress) const {
    const PlaneTensor own = turned(stress, angle_);
    const double gap = 2 * (green_[0] - green_[1]) / least_square();
    const double of_shear = (gap != 0.0 ? std::log1p(gap) / gap : 1.0) / least_square();
    return turned({own[0] / (1 + 2 * green_[0]), own[1] / least_square(), of_shear * own[2]},
                  -angle_);
  }

 private:
  double angle_;
  PlaneTensor green_;  // in its own axes, with the larger value first
};

PlaneTensor hooke(const Moduli& moduli, const PlaneTensor& strain) {
  return combined(2 * moduli.shear, strain, moduli.lame * (strain[0] + strain[1]), {1, 1, 0});
}

SectionResponse elastic_section(const Moduli& moduli, double thickness,
                                const ShellStrains& strains) {
  const PlaneTensor stress = hooke(moduli, strains.membrane);
  const PlaneTensor slope = hooke(moduli, strains.bending);
  SectionResponse response;
  response.force = combined(thickness, stress, 0.0, slope);
  response.moment = combined(0.0, stress, -std::pow(thickness, 3) / 12, slope);
  response.faces = {combined(1.0, stress, thickness / 2, slope),
                    combined(1.0, stress, -thickness / 2, slope)};
  response.energy = (contracted(response.force, strains.membrane) -
                     contracted(response.moment, strains.bending)) /
                    2;
  response.stiffening = 1 + 3.5 * std::sqrt(contracted(strains.membrane, strains.membrane)) +
                        0.6 * thickness * std::sqrt(contracted(strains.bending, strains.bending));
  return response;
}

/// The return to von Mises' ellipse in plane stress, by bisection for the plastic strain that the
/// step adds. Returns the elastic strain.
PlaneTensor return_layer(const MaterialField& material, const Point& position, const Moduli& moduli,
                         const PlaneTensor& strain, double step, double* variables) {
  using V = PlasticVariables;
  double* plastic = variables + ShellVariables::plastic_strain;
  Point elastic = difference({(strain[0] + strain[1]) / 2, (strain[0] - strain[1]) / 2, strain[2]},
                             {plastic[0], plastic[1], plastic[2]});
  const double of_mean = moduli.shear + moduli.lame;
  const double mean = 2 * of_mean * elastic[0];
  const double shear = 2 * moduli.shear * std::sqrt(3.0) * std::hypot(elastic[1], elastic[2]);
  const double before = variables[V::strength];
  if (std::hypot(mean, shear) > before) {
    const auto& heated = material.given().plasticity.johnson_cook;
    const bool has_rate = heated && step < HUGE_VAL;
    const double yield = material.yield_stress(position);
    const auto work_after = [&](double added, double stress) {
      return variables[V::work] + added * (has_rate ? stress : (before + stress) / 2);
    };
    const auto flow_stress = [&](double added) {
      if (has_rate)
        return before *
               (1 + heated->c * std::log(std::max(1.0, added / (step * heated->reference_rate))));
      double stress = before;
      for (int round = 0; round < (heated ? 20 : 1); ++round)
        stress = static_strength(material, yield, variables[V::strain] + added,
                                 work_after(added, stress));
      return stress;
    };
    double added = 0.0;
    double width = std::hypot(mean / of_mean, shear / (3 * moduli.shear));
    for (int halving = 0; halving < 50; ++halving) {
      const double next = added + (width /= 2);
      const double stress = flow_stress(next);
      const double a = mean / (stress + of_mean * next);
      const double b = shear / (stress + 3 * moduli.shear * next);
      if (a * a + b * b > 1.0) added = next;
    }
    const double stress = flow_stress(added);
    for (int k = 0; k < 3; ++k) {
      const double drop = (k == 0 ? of_mean : 3 * moduli.shear) * added;
      const double flow = elastic[k] * drop / (stress + drop);
      plastic[k] += flow;
      elastic[k] -= flow;
    }
    variables[V::work] = work_after(added, stress);
    variables[V::strain] += added;
    variables[V::strength] =
        static_strength(material, yield, variables[V::strain], variables[V::work]);
  }
  return {elastic[0] + elastic[1], elastic[0] - elastic[1], elastic[2]};
}

SectionResponse plastic_section(const MaterialField& material, const Point& position,
                                const ShellStrains& strains, double step, double* variables) {
  const Moduli moduli = material.moduli(position);
  const double thickness = material.area(position);
  const PrincipalStretches stretches(strains.membrane);
  const PlaneTensor logarithmic = stretches.logarithmic();
  SectionResponse response;
  const int last = material.given().thickness_points - 1;
  for (int layer = 0; layer <= last; ++layer, variables += ShellVariables::per_layer) {
    const double z = thickness * (layer - 0.5 * last) / last;
    const double weight = thickness * (layer % last == 0 ? 1 : layer % 2 == 1 ? 4 : 2) / (3 * last);
    const PlaneTensor elastic =
        return_layer(material, position, moduli, combined(1.0, logarithmic, -z, strains.bending),
                     step, variables);
    const PlaneTensor stress = hooke(moduli, elastic);
    response.force = combined(1.0, response.force, weight, stretches.pulled_back(stress));
    response.moment = combined(1.0, response.moment, weight * z, stress);
    if (layer % last == 0) response.faces[layer / last] = stretches.pulled_back(stress);
    response.energy += weight * contracted(stress, elastic) / 2;
    response.dissipated += weight * variables[PlasticVariables::work];
    response.plastic_strain =
        std::max(response.plastic_strain, variables[PlasticVariables::strain]);
    response.plastic_work = std::max(response.plastic_work, variables[PlasticVariables::work]);
  }
  response.stiffening = 1 / stretches.least_square();
  return response;
}

}  // namespace

DeformedSurface::DeformedSurface(const SurfacePoint& point, const SurfaceJet& displacement,
                                 bool linear)
    : current_(point.derivatives), weight_(point.weight) {
  const SurfaceJet& rest = point.derivatives;
  const double length = norm(rest[0]);
  const double height = norm(point.area_vector()) / length;
  map_[0][0] = 1 / length;
  map_[0][1] = -dot(rest[0], rest[1]) / (length * length * height);
  map_[1][0] = 0.0;
  map_[1][1] = 1 / height;
  if (linear) {
    strains_ = variation(displacement);
    return;
  }
  for (int k = 0; k < Derivative::value; ++k) current_[k] = plus(rest[k], displacement[k]);
  const Point area = cross(current_[0], current_[1]);
  area_ratio_ = norm(area) / (length * height);
  const auto stretch = [&](int a, int b) {
    return (dot(rest[a], displacement[b]) + dot(displacement[a], current_[b])) / 2;
  };
  const auto bend = [&, now = unit(area), before = point.normal()](int k) {
    return dot(current_[k], now) - dot(rest[k], before);
  };
  strains_ = {in_plane({stretch(0, 0), stretch(1, 1), stretch(0, 1)}),
              in_plane({bend(Derivative::uu), bend(Derivative::vv), bend(Derivative::uv)})};
}

ShellStrains DeformedSurface::strains_with(const std::array<double, 2>& added) const {
  return {strains_.membrane,
          combined(1.0, strains_.bending, 1 / weight_, in_plane({added[0], added[1], 0.0}))};
}

ShellStrains DeformedSurface::variation(const SurfaceJet& change) const {
  const Point area = cross(current_[0], current_[1]);
  const Point normal = unit(area);
  const Point of_area = plus(cross(change[0], current_[1]), cross(current_[0], change[1]));
  const auto stretch = [&](int a, int b) {
    return (dot(current_[a], change[b]) + dot(change[a], current_[b])) / 2;
  };
  const auto bend = [&](int k) {
    return dot(change[k], normal) +
           (dot(current_[k], of_area) - dot(current_[k], normal) * dot(normal, of_area)) /
               norm(area);
  };
  return {in_plane({stretch(0, 0), stretch(1, 1), stretch(0, 1)}),
          in_plane({bend(Derivative::uu), bend(Derivative::vv), bend(Derivative::uv)})};
}

PlaneTensor DeformedSurface::in_plane(const PlaneTensor& covariant) const {
  const auto entry = [&](int i, int j) {
    return map_[0][i] * map_[0][j] * covariant[0] + map_[1][i] * map_[1][j] * covariant[1] +
           (map_[0][i] * map_[1][j] + map_[1][i] * map_[0][j]) * covariant[2];
  };
  return {entry(0, 0), entry(1, 1), entry(0, 1)};
}

std::array<double, 6> DeformedSurface::pushed_forward(const PlaneTensor& tensor) const {
  const auto f = [&](int c, int i) {
    return current_[0][c] * map_[0][i] + current_[1][c] * map_[1][i];
  };
  const auto entry = [&](int c, int d) {
    return f(c, 0) * f(d, 0) * tensor[0] + f(c, 1) * f(d, 1) * tensor[1] +
           (f(c, 0) * f(d, 1) + f(c, 1) * f(d, 0)) * tensor[2];
  };
  return {entry(0, 0), entry(1, 1), entry(2, 2), entry(0, 1), entry(1, 2), entry(0, 2)};
}

SectionResponse section_response(const MaterialField& material, const Point& position,
                                 const ShellStrains& strains, double step, double* variables) {
  if (is_plastic(material.given()))
    return plastic_section(material, position, strains, step, variables);
  return elastic_section(material.moduli(position), material.area(position), strains);
}

}  // namespace dualdyn
