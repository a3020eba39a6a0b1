#include "materials/st_venant_kirchhoff.hpp"

#include "materials/finite_strain_law.hpp"
#include "materials/law_choice.hpp"

namespace dualdyn {

std::shared_ptr<const LawKernels> st_venant_kirchhoff_law(int dimension) {
  return compile_solid<StVenantKirchhoff>(dimension);
}

}  // namespace dualdyn
