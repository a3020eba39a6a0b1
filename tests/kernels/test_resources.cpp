#include <atomic>
#include <cstdlib>
#include <new>

#include "support/checks.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"

namespace {

// Hooks take no argument of ours, so what they count has to be global.
struct Counts {
  std::atomic<long> heap{0};
  long views = 0;
  long copies = 0;
  long launches = 0;
  long unlabelled = 0;
  double bytes = 0.0;
  double peak_bytes = 0.0;
} counts;

}  // namespace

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

namespace dualdyn::test {
namespace {

namespace tools = Kokkos::Tools::Experimental;

/// Counts through the hooks of Kokkos Tools while it lives.
class Hooks {
 public:
  Hooks() : saved_(tools::get_callbacks()) {
    using Handle = Kokkos::Tools::SpaceHandle;
    counts.views = counts.copies = counts.launches = counts.unlabelled = 0;
    counts.bytes = counts.peak_bytes = 0.0;
    tools::set_allocate_data_callback([](Handle, const char*, const void*, std::uint64_t size) {
      ++counts.views;
      counts.bytes += static_cast<double>(size);
      counts.peak_bytes = std::max(counts.peak_bytes, counts.bytes);
    });
    tools::set_deallocate_data_callback([](Handle, const char*, const void*, std::uint64_t size) {
      counts.bytes -= static_cast<double>(size);
    });
    tools::set_begin_deep_copy_callback([](Handle, const char*, const void*, Handle, const char*,
                                           const void*, std::uint64_t) { ++counts.copies; });
    tools::set_begin_parallel_for_callback([](const char* label, std::uint32_t, std::uint64_t*) {
      ++counts.launches;
      counts.unlabelled += std::string_view(label).rfind("dualdyn::", 0) == 0 ? 0 : 1;
    });
  }
  ~Hooks() { tools::set_callbacks(saved_); }
  Hooks(const Hooks&) = delete;
  Hooks& operator=(const Hooks&) = delete;

 private:
  tools::EventSet saved_;
};

}  // namespace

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

TEST_CASE("the Kronecker path holds at most 48 bytes per unknown with every kind of start") {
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
  for (int variant = 0; variant < 3; ++variant) {
    Model model =
        make_model(quarter_ring(variant == 2 ? 2 : 3),
                   variant == 1 ? wave_material() : elastic_material(), 3, variant == 2 ? 150 : 26);
    if (variant == 1) model.initial.displacement = {1.0};
    const Hooks hooks;
    const Solver solver(model);
    CHECK(counts.launches > 0);
    CHECK(counts.unlabelled == 0);
    CHECK(counts.peak_bytes < memory_bytes(model));
    CHECK(counts.peak_bytes > 0.4 * memory_bytes(model));
  }
}

}  // namespace dualdyn::test
