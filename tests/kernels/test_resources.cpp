#include <atomic>
#include <cstdlib>
#include <new>

#include "materials/law_choice.hpp"
#include "stepping/stepper.hpp"
#include "support/checks.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"
#include "support/patches.hpp"
#include "tiles/gpu/team_tiling.hpp"

namespace {

// Hooks take no argument of ours, so what they count has to be global.
struct Counts {
  std::atomic<long> heap{0};
  long views = 0;
  long copies = 0;
  long launches = 0;
  long host_launches = 0;
  long unlabelled = 0;
  long launches_at_first_copy = 0;
  double bytes = 0.0;
  double peak_bytes = 0.0;
} counts;

}  // namespace

// nvcc would take these for the device too.
#if !DUALDYN_SEPARATE_MEMORY
void* operator new(std::size_t size) {
  ++counts.heap;
  if (void* memory = std::malloc(size == 0 ? 1 : size)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept {
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}
#endif

namespace dualdyn::test {
namespace {

namespace tools = Kokkos::Tools::Experimental;

/// Counts through the hooks of Kokkos Tools while it lives.
class Hooks {
 public:
  Hooks() : saved_(tools::get_callbacks()) {
    using Handle = Kokkos::Tools::SpaceHandle;
    counts.views = counts.copies = counts.launches = counts.host_launches = counts.unlabelled = 0;
    counts.bytes = counts.peak_bytes = 0.0;
    tools::set_allocate_data_callback([](Handle, const char*, const void*, std::uint64_t size) {
      ++counts.views;
      counts.bytes += static_cast<double>(size);
      counts.peak_bytes = std::max(counts.peak_bytes, counts.bytes);
    });
    tools::set_deallocate_data_callback([](Handle, const char*, const void*, std::uint64_t size) {
      counts.bytes -= static_cast<double>(size);
    });
    tools::set_begin_deep_copy_callback(
        [](Handle, const char*, const void*, Handle, const char*, const void*, std::uint64_t) {
          if (counts.copies++ == 0) counts.launches_at_first_copy = counts.launches;
        });
    const auto count_launch = [](const char* name, std::uint32_t, std::uint64_t*) {
      const std::string_view label = name;
      // Kokkos 3 has kernels of its own for a copy on the host, and for the end of a View of
      // structs.
      if (label.rfind("Kokkos::Impl::host_space_deepcopy", 0) == 0 ||
          label.rfind("Kokkos::View::destruction", 0) == 0)
        return;
      ++counts.launches;
      counts.host_launches += label.find(host_mark) != std::string_view::npos ? 1 : 0;

      counts.unlabelled += label.rfind("dualdyn::", 0) == 0 ? 0 : 1;
    };
    tools::set_begin_parallel_for_callback(count_launch);
    tools::set_begin_parallel_reduce_callback(count_launch);
    tools::set_begin_parallel_scan_callback(count_launch);
  }
  ~Hooks() { tools::set_callbacks(saved_); }
  Hooks(const Hooks&) = delete;
  Hooks& operator=(const Hooks&) = delete;

 private:
  tools::EventSet saved_;
};

}  // namespace

#if !DUALDYN_SEPARATE_MEMORY
TEST_CASE("a step allocates nothing and copies nothing and evaluates no function of space") {
  std::atomic<long> evaluations{0};
  const Function counted = [&](const Point& x) { return ++evaluations > 0 ? 1 + x[0] : 0.0; };
  Model model = make_model(quarter_ring(3), elastic_material(), 2, 20);
  model.materials[0].young = counted;
  model.loads.emplace_back().value = {counted, 0.0, 0.0};
  model.ground_motions = {{{1.0, 0.0, 0.0}, piecewise_linear({0.0, 1.0}, {1.0, 2.0})}};
  model.damping.mass = 0.1;
  model.probes = {{"p", {{0.5, 0.5, 0.5}, true}}};
  Solver solver(model);
  solver.advance(1);
  const long evaluated = evaluations;
  const long allocated = counts.heap;
  solver.advance(25);
  const long allocated_after = counts.heap;
  CHECK(allocated_after == allocated);
  CHECK(evaluations == evaluated);

  const Hooks hooks;
  solver.advance(25);
  CHECK(counts.launches >= 50);
  CHECK(counts.views == 0);
  CHECK(counts.copies == 0);
}

TEST_CASE("the Kronecker path holds at most 48 bytes per unknown with every kind of start" * slow) {
  Model model = make_model(Patch::box({1.0, 1.0, 1.0}), wave_material(), 2, 100);
  model.initial = {{[](const Point& x) { return x[0]; }}, {1.0}};
  model.ground_motions = {{{1.0, 0.0, 0.0}, [](double) { return 1.0; }}};
  const Hooks hooks;
  const Solver solver(model);
  CHECK(solver.properties().kernel == "kronecker");
  const double scratch = 1.5e6 * worker_count();
  CHECK(counts.peak_bytes < 48.0 * static_cast<double>(solver.properties().dofs) + scratch);
  CHECK(counts.peak_bytes < memory_bytes(model));
}

TEST_CASE("set-up labels its kernels and stays within the estimate of its memory") {
  for (int variant = 0; variant < 4; ++variant) {
    Model model =
        make_model(quarter_ring(variant == 2 ? 2 : 3),
                   variant == 1 ? wave_material() : elastic_material(), 3, variant == 2 ? 150 : 26);
    if (variant == 3) model.scheme.kernel = Kernel::team;
    if (variant == 1) model.initial.displacement = {1.0};
    const Hooks hooks;
    const Solver solver(model);
    CHECK(counts.launches > 0);
    CHECK(counts.unlabelled == 0);
    CHECK(counts.peak_bytes < memory_bytes(model));
    CHECK(counts.peak_bytes > 0.4 * memory_bytes(model));
  }
}

TEST_CASE("the team kernels stay within the estimate of their memory at high degrees" * slow) {
  for (const int dimension : {2, 3}) {
    Model model = make_model(quarter_ring(dimension), elastic_material(), dimension == 2 ? 8 : 6,
                             dimension == 2 ? 100 : 12);
    model.scheme.kernel = Kernel::team;
    const Hooks hooks;
    const Solver solver(model);
    CHECK(counts.peak_bytes < memory_bytes(model));
    CHECK(counts.peak_bytes > 0.4 * memory_bytes(model));
  }
}

TEST_CASE("the high-order preset stays within the estimate of its memory and steps in place" *
          slow) {
  for (const Patch& patch : {studies::warped_cube(0.1), Patch::box({1.0, 1.0, 1.0})}) {
    Model model = make_model(patch, elastic_material(), 6, 24);
    model.scheme = high_order_scheme();
    model.initial.displacement = {[](const Point& x) { return x[0] * x[1]; }, 0.0, 0.0};
    const TimeStepping stepping{{}, {}, 10, TimeScheme::cdm4_mass};
    const Hooks hooks;
    Solver solver(model, stepping);
    CHECK(counts.unlabelled == 0);
    CHECK(counts.peak_bytes < memory_bytes(model, stepping));
    CHECK(counts.peak_bytes > 0.4 * memory_bytes(model, stepping));
    solver.advance(1);
    const long views = counts.views;
    solver.advance(12);
    CHECK(counts.views == views);
  }
}
#endif

TEST_CASE("a step of the team kernels has few launches and no allocation or copy") {
  struct Expectation {
    Model model;
    double launches;
  };
  Model curved = make_model(quarter_ring(3), elastic_material(), 2, 4);
  curved.probes = {{"p", {{0.5, 0.5, 0.5}, true}}};
  Model affine = curved;
  affine.patches = {Patch::box({1.0, 1.0, 1.0})};
  Model many = curved;
  many.patches = box_of_patches(3, {4, 3, 2}, 0.05);
  many.refinement.subdivisions = {1, 1, 1};
  Model loaded = curved;
  loaded.ground_motions = {{{1.0, 0.0, 0.0}, [](double t) { return t; }}};
  loaded.damping.mass = 0.1;
  // Force, its collection, mass and probes; the joints in three stages; the load, and damping
  // twice.
  for (auto [model, launches] :
       std::vector<Expectation>{{curved, 4}, {affine, 3}, {many, 11}, {loaded, 7}}) {
    model.scheme.kernel = Kernel::team;
    Solver solver(model);
    const Hooks hooks;
    solver.advance(StepBatch::most_steps);
    // One copy brings back the records of all those steps, and one launch clears them after it.
    CHECK(counts.copies == 1);
    CHECK(counts.launches == counts.launches_at_first_copy + 1);
    CHECK(counts.views == 0);
    CHECK(counts.host_launches == 0);
    CHECK(counts.unlabelled == 0);
    const double per_step = static_cast<double>(counts.launches) / StepBatch::most_steps;
    CHECK(per_step >= launches);
    CHECK(per_step < launches + 0.3);
    solver.advance(3 * StepBatch::most_steps);
    CHECK(counts.copies == 4);
  }
}

TEST_CASE("the launches of a step do not grow with the patches in any schedule") {
  for (const Execution& schedule : all_schedules()) {
    const auto launches = [&](Index across) {
      Model model = make_model(Patch::box({1.0}), elastic_material(), 2, 2);
      model.patches = box_of_patches(2, {across, across, 1}, 0.05);
      model.materials[0].model = MaterialModel::neo_hookean;
      model.prescribed_motions = {
          {"side", {{0, false}}, {true, true, true}, {{{1e-3, 0.0}, [](double t) { return t; }}}}};
      model.absorbing_sides = {{1, false}};
      model.damping.stiffness = 1e-3;
      const Hooks set_up_hooks;
      Stepper stepper(model, {}, schedule);
      CHECK(counts.unlabelled == 0);
      const Hooks hooks;
      stepper.advance(20);
      CHECK(counts.views == 0);
      return counts.launches;
    };
    CHECK(launches(9) <= launches(3) + 2);
  }
}

TEST_CASE("a million unknowns give each multiprocessor several teams in each kernel") {
  Model model = make_model(quarter_ring(3), elastic_material(), 3, 67);
  const Domain domain(model);
  const Space& space = domain.spaces().front();
  const TeamTiling tiling({{&space, quadrature_grid(space, Quadrature::reduced)}},
                          {{elastic_law(3, 1.5)->shape, 4, false}});
  CHECK(tiling.tiles.size() > 300);
  model.patches = {Patch::box({1.0, 1.0, 1.0})};
  model.scheme.kernel = Kernel::team;
  System system(model);
  CHECK(system.stiffness().cost().teams > 300);
  CHECK(system.inverse_mass().cost().teams > 300);
}

}  // namespace dualdyn::test
