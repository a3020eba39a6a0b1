#include <dualdyn/operators.hpp>

#include <algorithm>

#include "c/arrays.hpp"
#include "c/handles.hpp"

using namespace dualdyn;
using namespace dualdyn::c;

struct dualdyn_operators {  // NOLINT(readability-identifier-naming): dualdyn.h names it
  explicit dualdyn_operators(const dualdyn_model& source)
      : operators(source.build([&](const Model& model) {
          return Operators(model, {std::nullopt, source.communicator});
        })),
        properties(source, operators.properties(), [this] { return operators.blocks(); }) {}

  Operators operators;
  dualdyn_properties properties;
};

namespace {

template <class Action>
int use_operators(dualdyn_operators* handle, int64_t size, const double* first,
                  const double* second, dualdyn_error* error, const Action& action) {
  return guarded(error, [&] {
    Operators& operators = given(handle, "the operators")->operators;
    action(operators, Arrays(size, operators.properties().field_size, first, second));
  });
}

}  // namespace

int dualdyn_operators_create(const dualdyn_model* model, dualdyn_operators** operators,
                             dualdyn_error* error) {
  return create(operators, error,
                [&] { return new dualdyn_operators(*given(model, "the model")); });
}

void dualdyn_operators_destroy(dualdyn_operators* operators) {
  delete operators;
}

const dualdyn_properties* dualdyn_operators_properties(const dualdyn_operators* operators) {
  return operators != nullptr ? &operators->properties : nullptr;
}

int dualdyn_operators_add_internal_force(dualdyn_operators* operators, double scale, int64_t size,
                                         const double* displacement, double* force,
                                         dualdyn_error* error) {
  return use_operators(
      operators, size, displacement, force, error, [&](Operators& own, const Arrays& arrays) {
        own.add_internal_force(ExecutionSpace(), scale, arrays.first, arrays.second);
        arrays.bring_back(arrays.second, force);
      });
}

int dualdyn_operators_add_loads(dualdyn_operators* operators, double scale, double time,
                                int64_t size, double* force, dualdyn_error* error) {
  return use_operators(operators, size, force, nullptr, error,
                       [&](Operators& own, const Arrays& arrays) {
                         own.add_loads(ExecutionSpace(), scale, time, arrays.first);
                         arrays.bring_back(arrays.first, force);
                       });
}

int dualdyn_operators_apply_inverse_mass(dualdyn_operators* operators, int64_t size,
                                         const double* momentum, double* velocity,
                                         dualdyn_error* error) {
  return use_operators(operators, size, momentum, velocity, error,
                       [&](Operators& own, const Arrays& arrays) {
                         own.apply_inverse_mass(ExecutionSpace(), arrays.first, arrays.second);
                         arrays.bring_back(arrays.second, velocity);
                       });
}

int dualdyn_operators_initial_state(dualdyn_operators* operators, int64_t size,
                                    double* displacement, double* momentum, dualdyn_error* error) {
  return use_operators(operators, size, displacement, momentum, error,
                       [&](Operators& own, const Arrays& arrays) {
                         own.initial_state(ExecutionSpace(), arrays.first, arrays.second);
                         arrays.bring_back(arrays.first, displacement);
                         arrays.bring_back(arrays.second, momentum);
                       });
}

int dualdyn_operators_probes(dualdyn_operators* operators, int64_t size, const double* field,
                             int64_t value_count, double* values, dualdyn_error* error) {
  return use_operators(
      operators, size, field, nullptr, error, [&](Operators& own, const Arrays& arrays) {
        const std::vector<Point> points = own.probes(ExecutionSpace(), arrays.first);
        check_size("the array of values", value_count, 3 * static_cast<int64_t>(points.size()));
        for (const Point& point : points)
          values = std::copy(point.begin(), point.end(), given(values, "the array of values"));
      });
}
