#include "mass/exchanged_mass.hpp"

#include <utility>

#include "kronecker/kronecker_sum.hpp"

namespace dualdyn {
namespace {

/// The largest part of a box that lies on one side of an obstacle.
Box clear_of(const Box& box, const Box& obstacle) {
  if (intersection(box, obstacle).empty()) return box;
  Box best = whole({0, 0, 0});
  for (int d = 0; d < 3; ++d) {
    Box below = box;
    Box above = box;
    below.end[d] = obstacle.begin[d];
    above.begin[d] = obstacle.end[d];
    for (const Box& part : {below, above}) best = part.count() > best.count() ? part : best;
  }
  return best;
}

class ExchangedMass final : public InverseMass {
 public:
  ExchangedMass(const Halo& halo, std::array<std::unique_ptr<InverseMass>, row_phases> phases,
                Halo::SumAt read)
      : halo_(halo), phases_(std::move(phases)), read_(read) {}

  void apply(const Field& momentum, const Field& velocity) override {
    run(momentum, velocity, [&](InverseMass& phase) { phase.apply(momentum, velocity); });
  }

  void add(double step, const Field& momentum, const Field& displacement,
           const VelocityProducts* products) override {
    run(momentum, displacement,
        [&](InverseMass& phase) { phase.add(step, momentum, displacement, products); });
  }

  Cost cost() const override { return phases_[rows_at_halo]->cost(); }

 private:
  template <class Action>
  void run(const Field& momentum, const Field& result, const Action& action) const {
    halo_.start_sum(momentum, read_);
    if (phases_[rows_before]) action(*phases_[rows_before]);
    halo_.finish_sum(momentum, read_);
    action(*phases_[rows_at_halo]);
    halo_.start_spread(result);
    if (phases_[rows_after]) action(*phases_[rows_after]);
    halo_.clear_ghosts(momentum);
    halo_.finish_spread(result);
  }

  const Halo& halo_;
  std::array<std::unique_ptr<InverseMass>, row_phases> phases_;
  Halo::SumAt read_;
};

}  // namespace

std::array<std::vector<Box>, row_phases> rows_by_phase(const Domain& domain, const Space& space) {
  const Index3& corner = space.window().stored.begin;
  const Box all = KroneckerSum::owned_rows(space);
  Box inner = space.window().owned.from(corner);
  for (const Overlap& overlap : domain.overlaps()) {
    if (overlap.patch != space.number()) continue;
    Box reached = overlap.shared.from(corner);
    for (int d = 0; d < space.dimension(); ++d) {
      reached.begin[d] -= space.reproduction(d);
      reached.end[d] += space.reproduction(d);
    }
    inner = clear_of(inner, reached);
  }
  for (int d = 0; d < 3; ++d) {
    const Index unit = KroneckerSum::row_units[d];
    inner.begin[d] = round_up(inner.begin[d], unit);
    if (inner.end[d] < all.end[d]) inner.end[d] = inner.end[d] / unit * unit;
  }
  // The band product of a bar takes all its rows at once.
  if (space.dimension() == 1 || inner.empty()) return {{{}, {all}, {}}};
  const int last = space.dimension() - 1;
  const Index unit = KroneckerSum::row_units[last];
  Box before = inner;
  before.end[last] = inner.begin[last] + inner.size()[last] / 2 / unit * unit;
  return {before.empty() ? std::vector<Box>() : std::vector{before}, without(all, inner),
          without(inner, before)};
}

std::unique_ptr<InverseMass> make_exchanged_mass(
    const Halo& halo, std::array<std::unique_ptr<InverseMass>, row_phases> phases,
    Halo::SumAt read) {
  return std::make_unique<ExchangedMass>(halo, std::move(phases), read);
}

}  // namespace dualdyn
