#include "relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

#include <Eigen/QR>

#include <dualdyn/error.hpp>

#include "message.hpp"

namespace dualdyn {
namespace {

using Solid = Attenuation::Solid;
using Solids = std::vector<Solid>;
using Strength = double Solid::*;

constexpr double two_pi = 6.283185307179586;
constexpr double least_q = 2.0;
constexpr double widest_band = 1e6;
constexpr double wanted_misfit = 0.05;
constexpr int fitted_frequencies = 60;

/// Over the unrelaxed one.
std::complex<double> modulus_at(const Solids& solids, Strength strength, double omega) {
  std::complex<double> modulus = 1.0;
  for (const Solid& solid : solids)
    modulus -= solid.*strength / std::complex(1.0, omega * solid.time);
  return modulus;
}

/// The angular frequency at this share of the band, on a logarithmic scale.
double omega_at(const Attenuation& given, double share) {
  return two_pi * given.band[0] * std::pow(given.band[1] / given.band[0], share);
}

/// Emmerich and Korn's least squares: Q Im m = Re m is linear in the strengths.
void fit_strengths(const Attenuation& given, double q, Strength strength, Solids& solids) {
  Eigen::MatrixXd rows(fitted_frequencies, solids.size());
  for (int k = 0; k < rows.rows(); ++k) {
    // Chebyshev's points bring the least squares near to the least largest error.
    const double omega =
        omega_at(given, (1 - std::cos(two_pi / 2 * (k + 0.5) / fitted_frequencies)) / 2);
    for (int l = 0; l < rows.cols(); ++l) {
      const double x = omega * solids[l].time;
      rows(k, l) = (q * x + 1) / (1 + x * x);
    }
  }
  const Eigen::VectorXd found = rows.householderQr().solve(Eigen::VectorXd::Ones(rows.rows()));
  for (int l = 0; l < rows.cols(); ++l) solids[l].*strength = found[l];
}

/// Infinite unless all springs are positive.
double misfit_of(const Attenuation& given, double q, Strength strength, const Solids& solids) {
  const auto is_positive = [&](const Solid& solid) { return solid.*strength > 0.0; };
  if (!std::all_of(solids.begin(), solids.end(), is_positive) ||
      !(modulus_at(solids, strength, 0.0).real() > 0.0))
    return HUGE_VAL;
  double misfit = 0.0;
  for (int k = 0; k <= fitted_frequencies; ++k) {
    const std::complex<double> modulus =
        modulus_at(solids, strength, omega_at(given, 1.0 * k / fitted_frequencies));
    misfit = std::max(misfit, std::abs(modulus.real() / modulus.imag() / q - 1));
  }
  return misfit;
}

double misfit_of(const Attenuation& given, const Solids& solids) {
  return std::max(misfit_of(given, given.q_p, &Solid::p_strength, solids),
                  misfit_of(given, given.q_s, &Solid::s_strength, solids));
}

/// The logarithms of the times are evenly spaced about the middle of the band, by the best of some
/// distances.
Solids fitted_solids(const Attenuation& given, int count) {
  Solids best;
  double least_misfit = HUGE_VAL;
  for (int tried = 1; tried <= 150; ++tried) {
    const double spacing = std::log(given.band[1] / given.band[0]) / count / 2 + 0.02 * tried;
    Solids solids;
    for (int l = 0; l < count; ++l)
      solids.push_back(
          {std::exp(spacing * ((count - 1) / 2.0 - l)) / omega_at(given, 0.5), 0.0, 0.0});
    fit_strengths(given, given.q_p, &Solid::p_strength, solids);
    fit_strengths(given, given.q_s, &Solid::s_strength, solids);
    const double misfit = misfit_of(given, solids);
    if (best.empty() || misfit < least_misfit) best = solids;
    least_misfit = std::min(least_misfit, misfit);
  }
  return best;
}

Solids fitted_solids(const Attenuation& given) {
  if (given.count > 0) return fitted_solids(given, given.count);
  for (int count = 1;; ++count) {
    Solids solids = fitted_solids(given, count);
    if (count == most_solids || misfit_of(given, solids) <= wanted_misfit) return solids;
  }
}

/// The unrelaxed modulus over that which has the same phase speed at this frequency.
double unrelaxed_share(const Solids& solids, Strength strength, double frequency) {
  const double slowness =
      (1.0 / std::sqrt(modulus_at(solids, strength, two_pi * frequency))).real();
  return slowness * slowness;
}

/// The largest share of the P-wave modulus that is due to shear, and not to the bulk modulus.
double largest_shear_share(const Model& model, int number) {
  double largest = 0.0;
  for (int i = 0; i < static_cast<int>(model.patches.size()); ++i) {
    if (material_number(model, i) != number) continue;
    const MaterialField material = material_of(model, i);
    const Patch& patch = model.patches[i];
    const int dimension = patch.dimension();
    if (material.components() == 1) return 0.0;
    const Index count = material.uniform_poisson() ? 1 : 12;
    for_each_index(whole({count, count, dimension == 3 ? count : 1}), [&](const Index3& at) {
      const auto inside = [&](int d) {
        return (static_cast<double>(at[d]) + 0.5) / static_cast<double>(count);
      };
      const Moduli moduli = material.moduli(patch.position({inside(0), inside(1), inside(2)}));
      largest = std::max(largest,
                         (2 - 2.0 / dimension) * moduli.shear / (moduli.lame + 2 * moduli.shear));
    });
    if (material.uniform_poisson()) break;
  }
  return largest;
}

void check_solids(const Solids& solids, bool scalar, const std::string& key) {
  if (solids.size() > most_solids)
    throw InputError(key,
                     message("has ", solids.size(), " solids, but the limit is ", most_solids));
  std::array<double, 2> sums{};
  for (const Solid& solid : solids) {
    const double p_strength = scalar ? 0.0 : solid.p_strength;
    if (!(solid.time > 0.0 && std::isfinite(solid.time) && p_strength >= 0.0 &&
          solid.s_strength >= 0.0))
      throw InputError(key, "needs positive relaxation times, and strengths that are not negative");
    sums = {sums[0] + p_strength, sums[1] + solid.s_strength};
  }
  if (!(sums[0] < 1.0 && sums[1] < 1.0))
    throw InputError(key, "the strengths of a modulus must add up to less than 1");
}

}  // namespace

double estimated_solids(const Attenuation& attenuation) {
  if (!attenuation.solids.empty()) return static_cast<double>(attenuation.solids.size());
  if (attenuation.count > 0) return attenuation.count;
  return std::ceil(0.99 + std::log10(attenuation.band[1] / attenuation.band[0]));
}

bool has_two_losses(const MaterialField& material) {
  const std::optional<Attenuation>& given = material.attenuation();
  if (!given || material.components() == 1) return false;
  const auto differs = [](const Solid& solid) { return solid.p_strength != solid.s_strength; };
  return given->solids.empty() ? given->q_p != given->q_s
                               : std::any_of(given->solids.begin(), given->solids.end(), differs);
}

void check_attenuation(const MaterialField& material) {
  if (!material.attenuation()) return;
  const Attenuation& given = *material.attenuation();
  const std::string key = material.key() + ".attenuation";
  const bool scalar = material.components() == 1;
  if (!(given.reference_frequency > 0.0 && std::isfinite(given.reference_frequency)))
    throw InputError(key + ".reference_frequency", "must be a positive number of Hz");
  if (!given.solids.empty()) return check_solids(given.solids, scalar, key);
  for (const double q : {scalar ? given.q_s : given.q_p, given.q_s}) {
    if (!(q >= least_q && std::isfinite(q)))
      throw InputError(key, message("Q must be finite and at least ", least_q, ", not ", q,
                                    "; a damping ratio ξ is Q = 1 / (2 ξ)"));
  }
  const auto [low, high] = given.band;
  if (!(low > 0.0 && high > low && high <= widest_band * low)) {
    throw InputError(key + ".band",
                     message("needs two rising frequencies in Hz, above 0 and at most a factor of ",
                             widest_band, " apart"));
  }
  if (given.count < 0 || given.count > most_solids)
    throw InputError(key + ".solids", message("must be 1 to ", most_solids, ", not ", given.count));
}

Relaxation find_relaxation(const Model& model, int material) {
  Relaxation found;
  std::optional<Attenuation> given = model.materials[material].attenuation;
  if (!given) return found;
  const std::string key = material_key(model, material) + ".attenuation";
  if (component_count(model) == 1) {
    given->q_p = given->q_s;
    for (Solid& solid : given->solids) solid.p_strength = solid.s_strength;
  }
  const double shear_share = largest_shear_share(model, material);
  const bool fitted = given->solids.empty();
  // Published values are often rounded from those without any loss in the bulk modulus.
  if (fitted && given->q_p * shear_share > 1.02 * given->q_s) {
    throw InputError(
        key + ".q_p",
        message("is ", given->q_p, ", but above ", std::setprecision(4), given->q_s / shear_share,
                " compression would gain energy, since a P wave also shears"));
  }
  const Solids solids = fitted ? fitted_solids(*given) : given->solids;
  if (fitted) found.misfit = misfit_of(*given, solids);
  if (!std::isfinite(found.misfit))
    throw InputError(
        key, "no positive springs have this Q over the band; narrow the band, or change `solids`");

  const Relaxation::Spring unrelaxed{
      unrelaxed_share(solids, &Solid::p_strength, given->reference_frequency),
      unrelaxed_share(solids, &Solid::s_strength, given->reference_frequency)};
  found.relaxed = unrelaxed;
  for (const Solid& solid : solids) {
    const double shear = unrelaxed.shear * solid.s_strength;
    const double p_wave = unrelaxed.p_wave * solid.p_strength;
    if (!fitted && p_wave < 0.98 * shear_share * shear)
      throw InputError(key,
                       "a P-wave strength is so far below the shear strength that compression "
                       "would gain energy");
    found.arms.push_back({solid.time, {std::max(p_wave, shear_share * shear), shear}});
    found.relaxed.p_wave -= found.arms.back().spring.p_wave;
    found.relaxed.shear -= shear;
  }
  if (!(found.relaxed.p_wave > shear_share * found.relaxed.shear))
    throw InputError(
        key, "P waves lose so much more than S waves that the bulk modulus would relax below zero");
  const double bulk = (unrelaxed.p_wave - shear_share * unrelaxed.shear) / (1 - shear_share);
  found.stiffening = std::max({1.0, unrelaxed.shear, bulk});
  return found;
}

}  // namespace dualdyn
