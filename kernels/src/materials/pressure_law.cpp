#include "materials/pressure_law.hpp"

#include "materials/law_choice.hpp"

namespace dualdyn {

std::shared_ptr<const LawKernels> pressure_law(int dimension, const BulkViscosity& viscosity,
                                               double least_crossing_time) {
  const double linear = viscosity.linear;
  const double quadratic = viscosity.quadratic * viscosity.quadratic;
  if (dimension == 3) return compile_law(PressureLaw<3>{linear, quadratic, least_crossing_time});
  if (dimension == 2) return compile_law(PressureLaw<2>{linear, quadratic, least_crossing_time});
  return compile_law(PressureLaw<1>{linear, quadratic, least_crossing_time});
}

}  // namespace dualdyn
