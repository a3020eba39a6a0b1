#include <algorithm>
#include <utility>

#include "c/handles.hpp"
#include "material.hpp"
#include "message.hpp"
#include "obstacles.hpp"

using namespace dualdyn;
using namespace dualdyn::c;

dualdyn_properties::dualdyn_properties(const dualdyn_model& source, const Properties& found,
                                       std::function<std::vector<Block>()> make_blocks)
    : numbers{{"components", found.components},
              {"dofs", found.dofs},
              {"free_dofs", found.free_dofs},
              {"field_size", found.field_size},
              {"mass", found.mass},
              {"omega_max", found.omega_max},
              {"critical_step", found.critical_step},
              {"resolved_frequency", found.resolved_frequency},
              {"blocks", 0.0},  // counted when they are asked for
              {"probes", source.model.probes.size()},
              {"symmetric", found.symmetric ? 1.0 : 0.0},
              {"linear", is_linear(source.model) ? 1.0 : 0.0}},
      texts{{"warning", source.notes}, {"kernel", {found.kernel}}},
      make_blocks_(std::move(make_blocks)) {
  for (const std::string& warning : found.warnings) texts["warning"].push_back(warning);
  for (const Probe& probe : source.model.probes) texts["probe"].push_back(probe.name);
  texts["reaction"] = reaction_names(source.model);
}

const std::vector<Block>& dualdyn_properties::blocks() const {
  if (blocks_.empty()) blocks_ = make_blocks_();
  return blocks_;
}

int dualdyn_properties_get(const dualdyn_properties* properties, const char* key, double* value,
                           dualdyn_error* error) {
  return guarded(error, [&] {
    const double found = look_up("the key", key, given(properties, "the properties")->numbers);
    *given(value, "the place for the value") =
        key == std::string("blocks") ? static_cast<double>(properties->blocks().size()) : found;
  });
}

const char* dualdyn_properties_text(const dualdyn_properties* properties, const char* key,
                                    int index) {
  if (properties == nullptr || key == nullptr || index < 0) return nullptr;
  for (const auto& [own, list] : properties->texts) {
    if (own == key && index < static_cast<int>(list.size())) return list[index].c_str();
  }
  return nullptr;
}

int dualdyn_properties_block(const dualdyn_properties* properties, int index, dualdyn_block* block,
                             dualdyn_error* error) {
  return guarded(error, [&] {
    const std::vector<Block>& blocks = given(properties, "the properties")->blocks();
    if (index < 0 || index >= static_cast<int>(blocks.size()))
      throw InputError(message("there is no block ", index, " among ", blocks.size()));
    const Block& own = blocks[index];
    *given(block, "the place for the block") = {};
    block->patch = own.patch;
    block->dimension = static_cast<int>(own.knots.size());
    block->offset = own.offset;
    std::copy_n(own.begin.begin(), 3, block->begin);
    std::copy_n(own.end.begin(), 3, block->end);
    std::copy_n(own.owned_begin.begin(), 3, block->owned_begin);
    std::copy_n(own.owned_end.begin(), 3, block->owned_end);
    for (int d = 0; d < block->dimension; ++d) {
      block->degrees[d] = own.knots[d].degree();
      block->knot_counts[d] = static_cast<int64_t>(own.knots[d].knots().size());
      block->knots[d] = own.knots[d].knots().data();
    }
    block->control_points = own.control_points.front().data();
    block->weights = own.weights.empty() ? nullptr : own.weights.data();
  });
}
