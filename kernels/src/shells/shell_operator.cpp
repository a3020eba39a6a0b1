#include "shells/shell_operator.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "fields/joint_sums.hpp"
#include "shells/hinge_points.hpp"

namespace dualdyn {
namespace {

template <bool Linear>
class HingedShell final : public Operator {
 public:
  HingedShell(const Executor& executor, const Domain& domain, const HingePoints& points,
              std::unique_ptr<ShellInterior> interior)
      : executor_(executor),
        interior_(std::move(interior)),
        count_(static_cast<Index>(points.sharing.size())) {
    kernel_.first_leaves = keep("dualdyn::hinge_first_leaves", points.first_leaves);
    kernel_.leaves = keep("dualdyn::hinge_leaves", points.leaves);
    kernel_.shapes = keep("dualdyn::hinge_shapes", points.shapes);
    kernel_.leaf_lifts = keep("dualdyn::hinge_lifts", points.lifts);
    kernel_.control_points = keep("dualdyn::hinge_control_points", points.control_points);
    kernel_.first_sources = keep("dualdyn::hinge_first_sources", points.first_sources);
    kernel_.sources = keep("dualdyn::hinge_sources", points.sources);
    kernel_.states = keep("dualdyn::hinge_states", std::vector<LeafState>(points.leaves.size()));
    kernel_.lifts = interior_->make_lifts();
    kernel_.most_leaves = points.most_leaves;
    kernel_.field_points = domain.points();
    if (executor.ranks().alone()) {
      kernel_.normal_changes =
          keep("dualdyn::hinge_normals", std::vector<double>(3 * count_ * points.most_leaves));
      kernel_.torques = keep("dualdyn::hinge_torques", std::vector<double>(count_));
      return;
    }
    std::vector<const Joint*> joints;
    joints.reserve(count_);
    for (const Joint& joint : points.sharing) joints.push_back(&joint);
    kernel_.normal_changes = normals_.emplace(executor, joints, 3 * points.most_leaves).values();
    kernel_.torques = torques_.emplace(executor, joints, 1).values();
  }

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    add_in_step(scale, in, out, readings, {});
  }

  void add_in_step(double scale, const Field& in, const Field& out, const Readings& readings,
                   const Increment& increment) override {
    kernel_.in = in;
    kernel_.out = out;
    kernel_.scale = scale;
    run_pair(Kernel::find_normals, normals_, Kernel::lift, nullptr);
    interior_->add_in_step(scale, in, out, readings, increment);
    run_pair(Kernel::find_torques, torques_, Kernel::balance, readings.energy);
    run(Kernel::collect, static_cast<Index>(kernel_.control_points.size()), nullptr);
  }

  void list_variables(std::vector<InternalVariables>& all) const override {
    interior_->list_variables(all);
  }

  Cost cost() const override { return interior_->cost(); }

 private:
  using Kernel = HingeKernel<Linear>;

  template <class T>
  Span<T> keep(const char* label, const std::vector<T>& values) {
    const auto array = std::make_shared<Array<T>>(upload(label, values));
    kept_.push_back(array);
    return *array;
  }

  void run_pair(int first, const std::optional<JointSums>& sums, int second, double* energy) {
    if (!sums) return run(first | second, count_, energy);
    run(first, count_, energy);
    sums->complete();
    run(second, count_, nullptr);
  }

  void run(int stages, Index count, double* energy) {
    const Index tasks = divide_up(count, Kernel::per_task);
    kernel_.stages = stages;
    kernel_.count = count;
    kernel_.energies = executor_.terms_for(tasks, energy);
    executor_.run("dualdyn::shell_hinges", tasks, kernel_);
  }

  const Executor& executor_;
  std::unique_ptr<ShellInterior> interior_;
  Index count_;
  Kernel kernel_;
  std::vector<std::shared_ptr<void>> kept_;  // the arrays that the kernel borrows
  std::optional<JointSums> normals_;         // these two only on several ranks
  std::optional<JointSums> torques_;
};

}  // namespace

std::vector<PatchGrid> shell_grids(const Domain& domain, Quadrature quadrature) {
  GridMaker grid_of(quadrature);
  std::vector<PatchGrid> grids;
  for (const Space& space : domain.spaces()) {
    if (Grid grid = grid_of(space); !grid.empty()) grids.push_back({&space, std::move(grid)});
  }
  return grids;
}

std::unique_ptr<Operator> make_shell_operator(const Executor& executor, const Domain& domain,
                                              Quadrature quadrature,
                                              std::unique_ptr<ShellInterior> interior) {
  if (domain.hinges().empty()) {
    interior->make_lifts();
    return interior;
  }
  const HingePoints points(domain, quadrature, *interior);
  const auto is_linear = [](const Space& patch) { return patch.material().linear(); };
  if (std::all_of(domain.patches().begin(), domain.patches().end(), is_linear))
    return std::make_unique<HingedShell<true>>(executor, domain, points, std::move(interior));
  return std::make_unique<HingedShell<false>>(executor, domain, points, std::move(interior));
}

}  // namespace dualdyn
