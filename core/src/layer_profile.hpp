#pragma once

#include <array>

#include "quadrature.hpp"

namespace dualdyn {

/// The absorbing layers at the two ends of one direction of a patch.
///
/// A layer stands for a far longer piece of the body: lengths across it are multiplied by a stretch
/// that grows smoothly outwards. That reflects nothing at any angle, but makes every wave short
/// beside the elements. A damping of the velocity's second derivative then takes the short waves.
class LayerProfile {
 public:
  /// Without layers.
  LayerProfile() = default;

  /// `shares` are the parts of the parameter range that the lower and the upper layer take.
  LayerProfile(const KnotVector& knots, const std::array<double, 2>& shares);

  bool empty() const { return !has_layer(false) && !has_layer(true); }
  bool has_layer(bool upper) const { return end(upper).width > 0.0; }

  /// The parameter at this depth in a layer, which is 0 where that begins and 1 at the side.
  double parameter_at(bool upper, double depth) const;

  /// How many elements thick a layer is.
  double elements(bool upper) const { return end(upper).elements; }

  bool covers(double parameter) const { return depth(parameter) > 0.0; }
  double stretch(double parameter) const;

  /// The rule with its weights times this power of the stretch.
  Rule weighted(Rule rule, int power = 1) const;

  /// The factor of Z h³ v'' w'' in the damping, for the impedance Z and the element size h.
  double damping(double parameter) const;

  /// How fast the shortest waves decay there, from 0 to 1 where they do so fastest.
  double decay_share(double parameter) const;

 private:
  struct End {
    double side = 0.0;  ///< its parameter
    double width = 0.0;
    double elements = 0.0;
  };

  const End& end(bool upper) const { return ends_[upper ? 1 : 0]; }
  bool is_upper(double parameter) const;
  double depth(double parameter) const;

  std::array<End, 2> ends_{};
};

}  // namespace dualdyn
