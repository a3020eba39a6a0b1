#include <algorithm>
#include <array>

#include "tiles/cpu/lean_patch.hpp"

namespace dualdyn {
namespace lean {
namespace {

class LeanOperator final : public Operator {
 public:
  LeanOperator(const Executor& executor, const std::vector<PatchIntegral>& patches)
      : executor_(executor) {
    patches_.reserve(patches.size());
    Index largest = 0;
    for (const PatchIntegral& part : patches) {
      const PatchKernel& kernel = patches_.emplace_back(part);
      const std::size_t number = patches_.size() - 1;
      for (int colour = 0; colour < PatchKernel::colours; ++colour) {
        for (const PatchKernel::Task& task : kernel.tasks(colour))
          tasks_[colour].push_back({number, task});
      }
      largest = std::max(largest, kernel.scratch_registers());
      cost_ += kernel.cost(part);
    }
    for (const std::vector<Task>& tasks : tasks_) {
      for_each_host_task(
          "dualdyn::prepare_points", static_cast<Index>(tasks.size()), [&](Index task, int) {
            patches_[tasks[task].patch].prepare(patches[tasks[task].patch], tasks[task].own);
          });
    }
    scratch_ = WorkerScratch<double>("dualdyn::lean_scratch", largest * lanes<double>);
  }

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    run({in.data(), out.data(), scale, 0.0, readings.energy != nullptr}, readings.energy);
  }

  void add_with_mass(double scale, double gain, const Field& in, const Field& out) override {
    run({in.data(), out.data(), scale, gain, false}, nullptr);
  }

  Cost cost() const override { return cost_; }

 private:
  struct Task {
    std::size_t patch;
    PatchKernel::Task own;
  };

  void run(const PatchKernel::Arguments& arguments, double* energy) {
    for (const std::vector<Task>& tasks : tasks_) {
      const auto count = static_cast<Index>(tasks.size());
      if (count == 0) continue;
      double* terms = executor_.terms_for(count, energy);
      executor_.for_each_task("dualdyn::lean_force", count, [&](Index task, int worker) {
        const double own = patches_[tasks[task].patch].apply(tasks[task].own, arguments,
                                                             as_simd(scratch_.of(worker)));
        if (terms != nullptr) terms[task] = own;
      });
    }
  }

  const Executor& executor_;
  std::vector<PatchKernel> patches_;
  std::array<std::vector<Task>, PatchKernel::colours> tasks_;
  Cost cost_;
  WorkerScratch<double> scratch_;
};

}  // namespace
}  // namespace lean

bool suits_lean_kernel(const PatchIntegral& part) {
  return part.space->dimension() == 3 && part.law->linear && part.law->shape.uses_gradient &&
         support(part.grid.basis, whole(part.grid.size())).size()[0] >= lean::Pencils::width;
}

std::unique_ptr<Operator> make_lean_operator(const Executor& executor,
                                             const std::vector<PatchIntegral>& patches) {
  return std::make_unique<lean::LeanOperator>(executor, patches);
}

}  // namespace dualdyn
