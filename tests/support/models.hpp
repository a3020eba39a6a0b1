#pragma once

#include <random>
#include <vector>

#include <dualdyn/model.hpp>

#include "box.hpp"
#include "studies/models.hpp"

namespace dualdyn::test {

using studies::all_sides_fixed;
using studies::distorted_square;
using Random = std::mt19937_64;

double uniform(Random& random, double low, double high);

/// Uneven spans on [-1, 2], with some knots repeated up to `most_repeats` times.
KnotVector random_knots(Random& random, int degree, Index spans, int most_repeats);

/// About the unit box, bent so that nothing separates.
Patch random_patch(Random& random, const std::vector<KnotVector>& knots, bool rational);

/// A quarter of the ring 1 < r < 2; u is radial. In 3D it is extruded by 1.
Patch quarter_ring(int dimension);

/// The same body with x reversed in sign, and so of the other hand.
Patch mirrored(const Patch& patch);

Material wave_material();

/// Density 1, shear modulus 1 and Poisson's ratio 0.3.
Material elastic_material();

Model make_model(const Patch& patch, const Material& material, int degree, Index subdivisions);

}  // namespace dualdyn::test
