#include <algorithm>
#include <deque>
#include <map>
#include <utility>
#include <vector>

#include "fields/joint_sums.hpp"
#include "mass/joint_rules.hpp"
#include "mass/schemes.hpp"

namespace dualdyn {
namespace {

/// E, which distributes the momentum by the JointRules, and its transpose. A thread takes a whole
/// joint, so all its copies get the same bits. Each half needs one sum over the joint's copies;
/// where ranks share joints, a launch ends there and another goes on from the sum over the ranks.
struct JointPass {
  static constexpr Index per_task = 256;
  enum class Kind { distribute, join, finish };
  enum class Part { all, up_to_sum, from_sum };

  /// Lists of (index, factor), one after the other.
  struct Lists {
    Span<const Index> starts;
    Span<const Index> indices;
    Span<const double> factors;

    KOKKOS_FUNCTION double sum(Index list, const Span<double>& values, Index base) const {
      double sum = 0.0;
      for (Index k = starts(list); k < starts(list + 1); ++k)
        sum += factors(k) * values(base + indices(k));
      return sum;
    }

    /// Asks a CPU for the values of a list that comes a little later. They lie in many planes of a
    /// field, which it would otherwise wait for one at a time.
    KOKKOS_FORCEINLINE_FUNCTION void fetch_ahead([[maybe_unused]] Index list,
                                                 [[maybe_unused]] const Span<double>& values,
                                                 [[maybe_unused]] Index base) const {
#if !DUALDYN_SEPARATE_MEMORY
      const Index later = list + 48;
      if (later + 1 >= static_cast<Index>(starts.size())) return;
      for (Index k = starts(later); k < starts(later + 1); ++k)
        __builtin_prefetch(&values(base + indices(k)));
#endif
    }
  };

  Lists copies;   ///< per joint: points and shares
  Lists inner;    ///< per copy: points
  Lists sources;  ///< per copy, and then per other inner point: the copies that it is inner to
  Span<const Index> other_points;
  Span<const unsigned char> fixed;  ///< per joint: a bit for each component
  Span<double> saved;               ///< per joint
  Span<double> work;                ///< per copy: r, and later the joint's value less the copy's
  Index field_points = 0;
  int components = 0;

  Kind kind = Kind::distribute;
  Part part = Part::all;
  Span<double> sums;  ///< per joint from `begin`, and component
  Index begin = 0;
  Index end = 0;
  Span<double> momentum;
  Span<double> result;
  bool accumulate = false;

  KOKKOS_FUNCTION double sum_momenta(Index joint, int c) const {
    const Index base = c * field_points;
    const Index own = c * static_cast<Index>(copies.indices.size());
    double sum = 0.0;
    copies.fetch_ahead(joint, momentum, base);
    copies.fetch_ahead(joint, result, base);
    for (Index k = copies.starts(joint); k < copies.starts(joint + 1); ++k) {
      inner.fetch_ahead(k, momentum, base);
      work(own + k) = inner.sum(k, momentum, base);
      sum += momentum(base + copies.indices(k)) + work(own + k);
    }
    return sum;
  }

  /// Also sets aside what the result holds, so that the patches leave just their changes in it.
  KOKKOS_FUNCTION void distribute(Index joint, int c, double sum) const {
    const Index base = c * field_points;
    const Index own = c * static_cast<Index>(copies.indices.size());
    if (accumulate)
      saved(c * fixed.size() + joint) = result(base + copies.indices(copies.starts(joint)));
    for (Index k = copies.starts(joint); k < copies.starts(joint + 1); ++k) {
      momentum(base + copies.indices(k)) = copies.factors(k) * sum - work(own + k);
      result(base + copies.indices(k)) = 0.0;
    }
  }

  KOKKOS_FUNCTION double mean_result(Index joint, int c) const {
    const Index own = c * static_cast<Index>(copies.indices.size());
    double mean = 0.0;
    copies.fetch_ahead(joint, result, c * field_points);
    for (Index k = copies.starts(joint); k < copies.starts(joint + 1); ++k) {
      work(own + k) = result(c * field_points + copies.indices(k)) + sources.sum(k, work, own);
      mean += copies.factors(k) * work(own + k);
    }
    return mean;
  }

  KOKKOS_FUNCTION void join(Index joint, int c, double mean) const {
    const Index own = c * static_cast<Index>(copies.indices.size());
    const double value = mean + (accumulate ? saved(c * fixed.size() + joint) : 0.0);
    for (Index k = copies.starts(joint); k < copies.starts(joint + 1); ++k) {
      work(own + k) = mean - work(own + k);
      result(c * field_points + copies.indices(k)) = value;
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void finish(Index item, int c) const {
    const auto count = static_cast<Index>(copies.indices.size());
    result(c * field_points + other_points(item)) += sources.sum(count + item, work, c * count);
  }

  KOKKOS_FUNCTION void visit(Index item, int c) const {
    const Index place = (item - begin) * components + c;
    const double sum = part == Part::from_sum     ? sums(place)
                       : kind == Kind::distribute ? sum_momenta(item, c)
                                                  : mean_result(item, c);
    const bool free = (fixed(item) >> c & 1) == 0;
    if (part == Part::up_to_sum) {
      sums(place) = sum;
    } else if (kind == Kind::distribute) {
      distribute(item, c, free ? sum : 0.0);
    } else {
      join(item, c, free ? sum : 0.0);
    }
  }

  template <class Worker>
  KOKKOS_FUNCTION void operator()(const Worker& team, Index task) const {
    const Index first = begin + task * per_task;
    const auto count = static_cast<int>(end - first < per_task ? end - first : per_task);
    for (int c = 0; c < components; ++c) {
      if (kind == Kind::finish) {
        team.for_each(count, [&](Index i) { finish(first + i, c); });
      } else {
        team.for_each(count, [&](Index i) { visit(first + i, c); });
      }
    }
  }
};

/// JointPass::Lists as they grow on the host, and then on the device.
class ListStore {
 public:
  void add(Index index, double factor) {
    indices_.push_back(index);
    factors_.push_back(factor);
  }
  void end_list() { starts_.push_back(size()); }
  Index size() const { return static_cast<Index>(indices_.size()); }

  JointPass::Lists send(const std::string& label) {
    sent_starts_ = upload(label, std::exchange(starts_, {}));
    sent_indices_ = upload(label, std::exchange(indices_, {}));
    sent_factors_ = upload(label, std::exchange(factors_, {}));
    return {sent_starts_, sent_indices_, sent_factors_};
  }

 private:
  std::vector<Index> starts_{0};
  std::vector<Index> indices_;
  std::vector<double> factors_;
  Array<Index> sent_starts_;
  Array<Index> sent_indices_;
  Array<double> sent_factors_;
};

class JoinedMass final : public InverseMass {
 public:
  JoinedMass(const Executor& executor, const Domain& domain, std::unique_ptr<InverseMass> patches,
             const JointRules& rules, Supports supports)
      : executor_(executor), patches_(std::move(patches)) {
    std::vector<unsigned char> fixed;
    std::vector<Index> points;
    std::map<Index, std::vector<std::pair<Index, double>>> sources;
    for (const std::vector<JointRules::Rule>& stage : rules.stages) {
      const std::vector<double> weights = add_weights(stage, domain.components());
      const double* weight = weights.data();
      for (const JointRules::Rule& rule : stage) {
        for (const JointRules::Copy& copy : rule.copies) {
          for (const auto& [point, factor] : copy.inner) {
            inner_.add(point, factor);
            sources[point].emplace_back(copies_.size(), factor);
          }
          inner_.end_list();
          copies_.add(copy.point, copy.weight / *weight);
          points.push_back(copy.point);
        }
        copies_.end_list();
        weight += domain.components();
        fixed.push_back(0);
        for (int c = 0; c < 3 && supports == Supports::held; ++c)
          fixed.back() |= rule.joint->fixed[c] ? 1 << c : 0;
      }
      stage_starts_.push_back(static_cast<Index>(fixed.size()));
    }
    const auto add_sources = [&](Index point) {
      for (const auto& [copy, factor] : sources[point]) sources_.add(copy, factor);
      sources_.end_list();
      sources.erase(point);
    };
    for (const Index point : points) add_sources(point);
    std::vector<Index> others;
    while (!sources.empty()) add_sources(others.emplace_back(sources.begin()->first));

    const Index components = pass_.components = domain.components();
    pass_.work = work_ =
        allocate_untouched<double>("dualdyn::joint_work", components * copies_.size());
    pass_.saved = saved_ =
        allocate_untouched<double>("dualdyn::joint_values", components * stage_starts_.back());
    pass_.copies = copies_.send("dualdyn::joint_copies");
    pass_.inner = inner_.send("dualdyn::joint_inner_points");
    pass_.sources = sources_.send("dualdyn::joint_sources");
    pass_.other_points = others_ = upload("dualdyn::joint_other_points", others);
    pass_.fixed = fixed_ = upload("dualdyn::joint_supports", fixed);
    pass_.field_points = domain.points();
  }

  void apply(const Field& momentum, const Field& velocity) override {
    distribute(momentum, velocity, false);
    patches_->apply(momentum, velocity);
    join();
  }

  void add(double step, const Field& momentum, const Field& displacement,
           const VelocityProducts* products) override {
    distribute(momentum, displacement, true);
    patches_->add(step, momentum, displacement, products);
    join();
  }

  Cost cost() const override { return patches_->cost(); }

 private:
  /// The weight of each joint of a stage, `width` times. Also prepares the stage's sums.
  std::vector<double> add_weights(const std::vector<JointRules::Rule>& stage, int width) {
    std::vector<const Joint*> joints;
    std::vector<double> weights;
    for (const JointRules::Rule& rule : stage) {
      double weight = 0.0;
      for (const JointRules::Copy& copy : rule.copies) weight += copy.weight;
      weights.insert(weights.end(), width, weight);
      joints.push_back(rule.joint);
    }
    if (!executor_.ranks().alone()) sums_.emplace_back(executor_, joints, width).complete(weights);
    return weights;
  }

  void distribute(const Field& momentum, const Field& result, bool accumulate) {
    pass_.momentum = momentum;
    pass_.result = result;
    pass_.accumulate = accumulate;
    for (std::size_t stage = 0; stage + 1 < stage_starts_.size(); ++stage)
      run_stage("dualdyn::distribute_momentum", JointPass::Kind::distribute, stage);
  }

  void join() {
    for (std::size_t stage = stage_starts_.size() - 1; stage-- > 0;)
      run_stage("dualdyn::join_velocity", JointPass::Kind::join, stage);
    pass_.kind = JointPass::Kind::finish;
    pass_.begin = 0;
    pass_.end = static_cast<Index>(others_.size());
    run("dualdyn::join_inner_points", JointPass::Part::all);
  }

  void run_stage(const char* label, JointPass::Kind kind, std::size_t stage) {
    pass_.kind = kind;
    pass_.begin = stage_starts_[stage];
    pass_.end = stage_starts_[stage + 1];
    if (sums_.empty()) return run(label, JointPass::Part::all);
    pass_.sums = sums_[stage].values();
    run(label, JointPass::Part::up_to_sum);
    sums_[stage].complete();
    run(label, JointPass::Part::from_sum);
  }

  void run(const char* label, JointPass::Part part) {
    pass_.part = part;
    executor_.run(label, divide_up(pass_.end - pass_.begin, JointPass::per_task), pass_);
  }

  const Executor& executor_;
  std::unique_ptr<InverseMass> patches_;
  std::vector<Index> stage_starts_{0};
  std::deque<JointSums> sums_;  // per stage; none on one rank alone
  JointPass pass_;
  // What that borrows.
  ListStore copies_;
  ListStore inner_;
  ListStore sources_;
  Array<Index> others_;
  Array<unsigned char> fixed_;
  Array<double> saved_;
  Array<double> work_;
};

}  // namespace

std::unique_ptr<InverseMass> make_joined_mass(const Executor& executor, const Domain& domain,
                                              std::unique_ptr<InverseMass> patches,
                                              const Field& masses, bool diagonal,
                                              Supports supports) {
  return std::make_unique<JoinedMass>(executor, domain, std::move(patches),
                                      JointRules(domain, to_host(masses).data(), !diagonal),
                                      supports);
}

}  // namespace dualdyn
