#include "materials/neo_hookean.hpp"

#include "materials/finite_strain_law.hpp"
#include "materials/law_choice.hpp"

namespace dualdyn {

std::shared_ptr<const LawKernels> neo_hookean_law(int dimension, bool has_lame) {
  return compile_solid<NeoHookean>(dimension, has_lame);
}

}  // namespace dualdyn
