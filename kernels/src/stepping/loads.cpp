#include "stepping/loads.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "runtime/simd.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

constexpr Index points_per_task = 8192;

/// The part of a field in the least box that holds all but its zeros.
BoxField trimmed(const Space& space, const Field& field) {
  Box box{space.size(), {0, 0, 0}};
  for (Index i = 0; i < space.dofs(); ++i) {
    if (field(i) == 0.0) continue;
    const Index3 at = unflatten(i % space.points(), space.size());
    for (int d = 0; d < 3; ++d) {
      box.begin[d] = std::min(box.begin[d], at[d]);
      box.end[d] = std::max(box.end[d], at[d] + 1);
    }
  }
  if (box.empty()) box = {};
  const Field values = FieldAlgebra(box.count(), space.components()).allocate("dualdyn::load");
  for (int c = 0; c < space.components(); ++c) {
    for_each_index(box, [&](const Index3& at) {
      values(c * box.count() + box.offset(at)) =
          field(c * space.points() + flatten(at, space.size()));
    });
  }
  return {box, values};
}

/// The history a step earlier. Before t = 0 it may not exist, so there it is extrapolated.
double step_before(const History& g, double time, double step) {
  if (time > step / 2) return g(std::max(0.0, time - step));
  return 4 * (g(0.0) + g(2 * step)) - 6 * g(step) - g(3 * step);
}

}  // namespace

Loads::Loads(const Model& model, const System& system)
    : size_(system.space().size()),
      components_(system.space().components()),
      sums_(divide_up(product(size_), points_per_task)) {
  const Phase phase("dualdyn::setup_loads");
  for (std::size_t i = 0; i < model.loads.size(); ++i) {
    const Load& load = model.loads[i];
    const std::string key = load_key(model, i);
    for (BoxField& force : load_vectors(system.space(), load, key, load_value_key(model, i))) {
      terms_.push_back({key, load.time, std::move(force), std::nullopt});
    }
  }
  for (const GroundMotion& motion : model.ground_motions) {
    const Point& along = motion.direction;
    terms_.push_back({"ground_motion",
                      motion.acceleration,
                      {whole(size_), system.row_sum_masses()},
                      Point{-along[0], -along[1], -along[2]}});
  }
}

double Loads::factor(std::size_t term, double time) const {
  const double value = terms_[term].history ? terms_[term].history(time) : 1.0;
  if (std::isfinite(value)) return value;
  if (time == 0.0) throw InputError(terms_[term].name, "its time factor is not finite at t = 0");
  throw NumericalError(
      message("the time factor of ", terms_[term].name, " is not finite at t = ", time));
}

double Loads::add(std::size_t term, double scale, const Field& momentum,
                  const Field& displacement) {
  static const std::string label = "dualdyn::add_load";
  const Term& entry = terms_[term];
  const Box& box = entry.force.box;
  const Index count = box.count();
  const Index3 extent = box.size();
  const Index run = count == product(size_) ? count : extent[0];  // contiguous in the field
  const Index tasks = divide_up(count, points_per_task);
  for_each_task(label, tasks, [&](Index task, int) {
    double sum = 0.0;
    const Index end = std::min(count, (task + 1) * points_per_task);
    for (Index begin = task * points_per_task; begin < end;) {
      const Index length = std::min(end, (begin / run + 1) * run) - begin;
      const Index point = flatten(box.begin, size_) + flatten(unflatten(begin, extent), size_);
      for (int c = 0; c < components_; ++c) {
        const double share = entry.direction ? (*entry.direction)[c] : 1.0;
        if (share == 0.0) continue;
        const double* force = entry.force.values.data() + (entry.direction ? 0 : c * count) + begin;
        const Index offset = c * product(size_) + point;
        double* target = momentum.data() + offset;
        const double factor = scale * share;
        for (Index i = 0; i < length; ++i) target[i] += factor * force[i];
        sum += share * dot_product(force, displacement.data() + offset, length);
      }
      begin += length;
    }
    sums_[task] = sum;
  });
  return std::accumulate(sums_.begin(), sums_.begin() + tasks, 0.0);
}

void Loads::raise_to_fourth_order(System& system, double step, const Field& momentum) {
  const FieldAlgebra& algebra = system.algebra();
  const Field force = algebra.allocate("dualdyn::load");
  const Field acceleration = algebra.allocate("dualdyn::load_acceleration");
  for (std::size_t term = terms_.size(); term-- > 0;) {
    algebra.set_zero(force);
    add(term, 1.0, force, acceleration);
    const History g = terms_[term].history;
    if (g) {
      algebra.combine(step / 12 * (g(step) - step_before(g, 0.0, step)), force, 1.0, momentum);
      terms_[term].history = [g, step](double t) {
        return (step_before(g, t, step) + 10 * g(t) + g(t + step)) / 12;
      };
    }
    system.inverse_mass().apply(force, acceleration);
    algebra.set_zero(force);
    system.stiffness().add(-step * step / 12, acceleration, force, nullptr);
    terms_.push_back({terms_[term].name, g, trimmed(system.space(), force), std::nullopt});
  }
}

}  // namespace dualdyn
