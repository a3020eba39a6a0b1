#pragma once

#include "space.hpp"

// Damping at the sides of a patch, in the form of Kronecker products.

namespace dualdyn {

/// The damping by a patch's absorbing layers, on the whole patch. Those across one direction damp
/// a component by ∫ Z damping(x) h³ v'' w'', with the LayerProfile's damping and with derivatives
/// along that direction.
///
/// Z is the diagonal of the impedance tensor. It is taken as a product of profiles along lines
/// through the middles of the layers. The matrix is then the Kronecker product of `across` in that
/// direction and `along` in the others.
struct LayerFactors {
  explicit LayerFactors(const Space& space);

  KroneckerFactors along;
  std::array<std::vector<BandMatrix>, 3> across;  ///< for each component; none without layers
};

/// For dashpots on a side, and for each component: the most that their impedance reaches anywhere,
/// over the mass per length of the parameter across the side.
Point dashpot_rates(const Space& space, const Side& side);

}  // namespace dualdyn
