#pragma once

#include "materials/hardening.hpp"
#include "shells/shell_law.hpp"

namespace dualdyn {

/// Von Mises plasticity in plane stress, in layers at the points of Simpson's rule.
///
/// A tensor is held as (xx + yy) / 2, (xx - yy) / 2 and xy, with x along u. Hooke's law and the
/// flow then scale each of the three by itself.
class PlasticSection {
 public:
  static constexpr bool linear = false;
  static constexpr int flops = 250;

  explicit PlasticSection(const MaterialField& material)
      : layers_(material.given().thickness_points),
        mean_modulus_(2 * (material.moduli({}).shear + material.moduli({}).lame)),
        shear_modulus_(2 * material.moduli({}).shear),
        hardening_(material) {}

  KOKKOS_FORCEINLINE_FUNCTION int numbers() const { return first_variable + variables(); }
  KOKKOS_FORCEINLINE_FUNCTION int variables() const { return per_layer * layers_ + 2; }

  void prepare(const SectionSite& site, const MaterialField& material, double* data) const {
    const double thickness = material.area(site.position);
    data[volume_entry] = site.area * thickness;
    data[thickness_entry] = site.weight * thickness;
    for (int n = 0; n < variables(); ++n) {
      data[first_variable + n] = n < per_layer ? initial_variable(material, site.position, n)
                                               : data[first_variable + n - per_layer];
    }
  }

  template <class Number, class Data>
  KOKKOS_FORCEINLINE_FUNCTION void respond(const Data& data, const ShellRequest& request,
                                           ShellTensors<Number>& own,
                                           ShellMeasures<Number>& measures) const {
    const Axes<Number> axes(own);
    const Vector3<Number> green = axes.from_covariant(own.membrane);
    const Vector3<Number> bending = axes.from_covariant(own.bending) * data[thickness_entry];
    const LogarithmicStrain<Number> membrane(green);

    Vector3<Number> force{};
    Vector3<Number> moment{};
    const int last = layers_ - 1;
    const double spacing = 1.0 / last;
    DUALDYN_ROLLED
    for (int layer = 0; layer <= last; ++layer) {
      const double z = layer * spacing - 0.5;
      const double share = layer == 0 || layer == last ? 1.0 / 3
                           : layer % 2 == 1            ? 4.0 / 3
                                                       : 2.0 / 3;
      const Number volume = data[volume_entry] * (share * spacing);
      const Vector3<Number> stress =
          respond_in_layer(Data{&data[first_variable + per_layer * layer]},
                           membrane.strain.plus(Number{} - z, bending), volume, request, measures);
      force = force.plus(volume, stress);
      moment = moment.plus(volume * -z, stress);
    }
    axes.to_contravariant(membrane.pulled_back(force), own.forces);
    axes.to_contravariant(moment * data[thickness_entry], own.moments);
    if (!request.measures_stiffening) return;
    // Waves are faster where it has been shortened.
    const Number stiffening = 1.0 / (1.0 + 2.0 * (green.at[0] - membrane.radius));
    measures.stiffening = stiffening > measures.stiffening ? stiffening : measures.stiffening;
  }

 private:
  enum { volume_entry, thickness_entry, first_variable };
  static constexpr int per_layer = ShellVariables::per_layer;

  /// Between the parameters and the axes x and y.
  template <class Number>
  struct Axes {
    Number of_xx;
    Number of_yy;
    Number of_xy;
    Number skew;

    KOKKOS_FORCEINLINE_FUNCTION explicit Axes(const ShellTensors<Number>& own) {
      const Number inverse = 1.0 / (own.metric[0] * own.determinant);
      of_xx = inverse * own.determinant;
      of_yy = inverse * own.metric[0] * own.metric[0];
      of_xy = square_root(inverse * own.metric[0]);
      skew = own.metric[2] * of_xx;
    }

    KOKKOS_FORCEINLINE_FUNCTION Vector3<Number> from_covariant(const Number (&t)[3]) const {
      const Number xy = t[2] - skew * t[0];
      const Number xx = 0.5 * of_xx * t[0];
      const Number yy = 0.5 * of_yy * (t[1] - skew * (t[2] + xy));
      return {{xx + yy, xx - yy, of_xy * xy}};
    }

    KOKKOS_FORCEINLINE_FUNCTION void to_contravariant(const Vector3<Number>& tensor,
                                                      Number (&t)[3]) const {
      const Number xy = of_xy * tensor.at[2];
      t[1] = of_yy * (tensor.at[0] - tensor.at[1]);
      t[2] = xy - skew * t[1];
      t[0] = of_xx * (tensor.at[0] + tensor.at[1]) - skew * (t[2] + xy);
    }
  };

  /// ln(I + 2 E) / 2 for Green's strain E, whose principal values are its mean ± the radius.
  template <class Number>
  struct LogarithmicStrain {
    Vector3<Number> green;
    Vector3<Number> strain;
    Number radius;
    Number of_deviator;  ///< the logarithmic one over Green's

    KOKKOS_FORCEINLINE_FUNCTION explicit LogarithmicStrain(const Vector3<Number>& given)
        : green(given) {
      const Number mean = green.at[0];
      const Number square = green.at[1] * green.at[1] + green.at[2] * green.at[2] + 1e-100;
      radius = square_root(square);
      of_deviator = log_one_plus(4.0 * radius / (1.0 + 2.0 * (mean - radius))) / (4.0 * radius);
      strain = green * of_deviator;
      strain.at[0] = 0.25 * log_one_plus(4.0 * (mean + mean * mean - square));
    }

    /// From a stress that is conjugate to it, the one that is conjugate to E.
    KOKKOS_FORCEINLINE_FUNCTION Vector3<Number> pulled_back(const Vector3<Number>& stress) const {
      const Number stretch = 1.0 + 2.0 * green.at[0];
      const Number per_determinant = 1.0 / (stretch * stretch - 4.0 * radius * radius);
      const Number product = stress.at[1] * green.at[1] + stress.at[2] * green.at[2];
      const Number of_green =
          (stretch * per_determinant - of_deviator) * product / (radius * radius) -
          2.0 * per_determinant * stress.at[0];
      Vector3<Number> result = (stress * of_deviator).plus(of_green, green);
      result.at[0] = (stretch * stress.at[0] - 2.0 * product) * per_determinant;
      return result;
    }
  };

  template <class Number, class Data>
  KOKKOS_FORCEINLINE_FUNCTION Vector3<Number> respond_in_layer(
      const Data& stored, const Vector3<Number>& strain, const Number& volume,
      const ShellRequest& request, ShellMeasures<Number>& measures) const {
    constexpr int plastic = ShellVariables::plastic_strain;
    Vector3<Number> elastic;
    Vector3<Number> stress;
    DUALDYN_UNROLL
    for (int k = 0; k < 3; ++k) {
      elastic.at[k] = strain.at[k] - stored[plastic + k];
      stress.at[k] = (k == 0 ? mean_modulus_ : shear_modulus_) * elastic.at[k];
    }
    const Number of_mean = stress.at[0] * stress.at[0];
    const Number of_shear = 3.0 * (stress.at[1] * stress.at[1] + stress.at[2] * stress.at[2]);
    const Number strength = stored[PlasticVariables::strength];
    Number scalars[plastic];
    if (any_above(of_mean + of_shear, strength * strength)) {
      Number lost[2];
      flow(stored, of_mean, of_shear, request.increment.step, scalars, lost);
      DUALDYN_UNROLL
      for (int k = 0; k < 3; ++k) {
        const Number added = lost[k == 0 ? 0 : 1] * elastic.at[k];
        elastic.at[k] -= added;
        stress.at[k] -= lost[k == 0 ? 0 : 1] * stress.at[k];
        if (!request.increment.advances) continue;
        stored[plastic + k] += added;
        stored[k] = scalars[k];
      }
    } else if (request.measures_energy) {
      scalars[PlasticVariables::work] = stored[PlasticVariables::work];
    }
    if (request.measures_energy) {
      measures.energy += 2.0 * volume * stress.dot(elastic);
      measures.dissipated += volume * scalars[PlasticVariables::work];
    }
    return stress;
  }

  /// Sets the first three variables, and the shares of the mean and the shear stress that are lost.
  ///
  /// For the plastic strain r times the final equivalent stress, they are divided by 1 + a r and
  /// 1 + b r. So the equivalent stress drops by a modulus between a and b times that strain. It
  /// depends little on r, and is found by iteration. The small increment of a step needs two
  /// rounds.
  template <class Number, class Data>
  KOKKOS_FORCEINLINE_FUNCTION void flow(const Data& stored, const Number& of_mean,
                                        const Number& of_shear, double step, Number* scalars,
                                        Number (&lost)[2]) const {
    const double a = 0.5 * mean_modulus_;
    const double b = 1.5 * shear_modulus_;
    const Number least = Number{} + 1e-100;  // a lane may have no strain
    const Number trial = square_root(of_mean + of_shear + least);
    Number compliance = (of_mean + of_shear + least) / (a * of_mean + b * (of_shear + least));
    DUALDYN_ROLLED
    for (int left = step < HUGE_VAL ? 1 : 12;; --left) {
      DUALDYN_UNROLL
      for (int n = 0; n < ShellVariables::plastic_strain; ++n) scalars[n] = stored[n];
      const Number drop = hardening_.flow(trial, compliance, step, scalars);
      const Number stress = trial - drop;
      const Number added = drop * compliance;
      const Number per_a = 1.0 / (stress + a * added);
      const Number per_b = 1.0 / (stress + b * added);
      lost[0] = a * added * per_a;
      lost[1] = b * added * per_b;
      if (left == 0) return;
      // The same modulus at this r, in a form that holds at r = 0 too.
      const Number kept[] = {1.0 - lost[0], 1.0 - lost[1]};
      const Number size = square_root(of_mean * per_a * per_a + (of_shear + least) * per_b * per_b);
      const Number before = compliance;
      compliance = size * (trial + size * stress) /
                   (a * of_mean * per_a * (1.0 + kept[0]) +
                    b * (of_shear + least) * per_b * (1.0 + kept[1]));
      if (left > 1 &&
          !any_above((compliance - before) * (compliance - before), 1e-20 * before * before))
        left = 1;
    }
  }

  int layers_;
  double mean_modulus_;
  double shear_modulus_;
  Hardening hardening_;
};

}  // namespace dualdyn
