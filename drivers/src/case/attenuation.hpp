#pragma once

#include "case/case_file.hpp"

namespace dualdyn {

/// The table `attenuation` of a material. A `scalar` field has only one modulus.
Attenuation read_attenuation(const Section& material, bool scalar);

/// Says how well the solids fit each Q. The model must be valid.
void describe_attenuation(Case& into);

}  // namespace dualdyn
