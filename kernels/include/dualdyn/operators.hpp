#pragma once

#include <memory>
#include <vector>

#include <dualdyn/block.hpp>
#include <dualdyn/error.hpp>
#include <dualdyn/model.hpp>
#include <dualdyn/placement.hpp>
#include <dualdyn/properties.hpp>

namespace dualdyn {

/// The parts of a model, for a time loop of your own: ü = P (loads - internal force).
///
/// Each call launches on the instance `space`, after the object's earlier work has ended, and may
/// return before that does. Fields have properties().field_size entries, and must not overlap.
/// Damping and dashpots are left out, with a warning, and prescribed motions only hold their sides.
class Operators {
 public:
  explicit Operators(const Model& model, const Placement& placement = {});

  /// Its critical step is that of central differences.
  const Properties& properties() const;

  /// What a Field holds. Refines the geometry on each call.
  std::vector<Block> blocks() const;

  /// force += scale · f_int(displacement), also at fixed entries. For a nonlinear solid it waits
  /// for the device, and throws NumericalError if det F <= 0.
  void add_internal_force(const ExecutionSpace& space, double scale, const ConstField& displacement,
                          const Field& force);

  /// force += scale · the model's loads and ground motions at `time`
  void add_loads(const ExecutionSpace& space, double scale, double time, const Field& force);

  /// velocity = P momentum, which is zero at fixed entries. It turns a force into an acceleration.
  void apply_inverse_mass(const ExecutionSpace& space, const ConstField& momentum,
                          const Field& velocity);

  /// Projects the model's initial fields.
  void initial_state(const ExecutionSpace& space, const Field& displacement, const Field& momentum);

  /// The values of a displacement or a velocity at the model's probes. Waits for the device.
  std::vector<Point> probes(const ExecutionSpace& space, const ConstField& field);

 private:
  struct Inside;
  std::unique_ptr<Inside, void (*)(Inside*)> inside_;
};

}  // namespace dualdyn
