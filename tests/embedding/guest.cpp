// How the library behaves in another's process. Kokkos starts only once, so each story is a run of
// its own. It prints only what has failed.
#include <array>
#include <cstring>
#include <iostream>
#include <map>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#if defined(WITH_MPI)
#include <mpi.h>
#endif

#include <dualdyn.h>

#include <dualdyn/runtime.hpp>
#include <dualdyn/solver.hpp>

namespace {

void check(bool holds, int line) {
  if (!holds) throw std::logic_error("the check in line " + std::to_string(line) + " has failed");
}
#define CHECK(condition) check(condition, __LINE__)

bool says(const dualdyn_error& error, int code, const char* part) {
  return error.code == code && std::strstr(error.message, part) != nullptr;
}

dualdyn_model* c_string(double modulus) {
  dualdyn_model* model = nullptr;
  const double length = 1.0;
  const int degree = 2;
  const int64_t parts = 10;
  const auto ramp = [](const double* x, int, void*) { return x[0]; };
  CHECK(dualdyn_model_create(&model, nullptr) == 0 &&
        dualdyn_model_add_box(model, 1, &length, nullptr) == 0 &&
        dualdyn_model_refine(model, 1, &degree, &parts, nullptr) == 0 &&
        dualdyn_model_add_material(model, "wave", 1.0, modulus, 0.0, 0, nullptr, nullptr) == 0 &&
        dualdyn_model_fix(model, 0, DUALDYN_U0, DUALDYN_ALL, nullptr) == 0 &&
        dualdyn_model_set_initial(model, ramp, nullptr, nullptr, nullptr) == 0);
  return model;
}

dualdyn_solver* c_solver(double modulus = 1.0) {
  dualdyn_model* model = c_string(modulus);
  dualdyn_solver* solver = nullptr;
  CHECK(dualdyn_solver_create(model, &solver, nullptr) == DUALDYN_OK);
  dualdyn_model_destroy(model);
  return solver;
}

std::vector<double> after_steps(dualdyn_solver* solver, int steps) {
  std::vector<double> u(12);
  CHECK(dualdyn_solver_advance(solver, steps, nullptr, nullptr, nullptr) == DUALDYN_OK);
  CHECK(dualdyn_solver_get_state(solver, 12, u.data(), nullptr, nullptr) == DUALDYN_OK);
  return u;
}

dualdyn::Model string_model() {
  dualdyn::Model model;
  model.patches = {dualdyn::Patch::box({1.0})};
  model.refinement = {{2}, {10}};
  model.materials = {{dualdyn::MaterialModel::wave, 1.0, 1.0, 0.0, 0.0}};
  return model;
}

template <class Action>
std::string input_error_of(const Action& action) {
  try {
    action();
  } catch (const dualdyn::InputError& error) {
    return error.what();
  }
  return "";
}

void outlive_kokkos(dualdyn_solver* from_c, std::optional<dualdyn::Solver>& from_cpp) {
  CHECK(!Kokkos::is_initialized());
  dualdyn_error error;
  dualdyn_solver_advance(from_c, 1, nullptr, nullptr, &error);
  CHECK(says(error, DUALDYN_BAD_INPUT, "Kokkos has ended"));
  CHECK(input_error_of([&] { from_cpp->advance(1); }).find("Kokkos has ended") == 0);
  dualdyn_solver_destroy(from_c);
  from_cpp.reset();
}

void host_starts_kokkos() {
  Kokkos::initialize();
  dualdyn_runtime* runtime = nullptr;
  CHECK(dualdyn_runtime_create(1, &runtime, nullptr) == DUALDYN_OK);
  dualdyn_solver* solver = c_solver();
  dualdyn_runtime_destroy(runtime);
  { const dualdyn::Runtime borrowed; }
  CHECK(Kokkos::is_initialized());
  after_steps(solver, 3);
  std::optional<dualdyn::Solver> other(string_model());
  Kokkos::finalize();
  outlive_kokkos(solver, other);
}

void runtime_starts_kokkos() {
  dualdyn_runtime* runtime = nullptr;
  CHECK(dualdyn_runtime_create(3, &runtime, nullptr) == DUALDYN_OK);
  CHECK(Kokkos::DefaultHostExecutionSpace().concurrency() == 3);
  dualdyn_solver* solver = c_solver();
  std::optional<dualdyn::Solver> other(string_model());
  dualdyn_runtime_destroy(runtime);
  outlive_kokkos(solver, other);
}

void library_starts_kokkos() {
  // It is destroyed after the end of Kokkos at exit.
  static std::optional<dualdyn::Solver> lasting;
  dualdyn_solver* alone = c_solver();
  CHECK(Kokkos::is_initialized());
  lasting.emplace(string_model());
  const std::vector<double> expected = after_steps(alone, 20);
  dualdyn_solver_destroy(alone);

  dualdyn_solver* first = c_solver();
  dualdyn_solver* second = c_solver(7.0);
  for (int i = 0; i < 19; ++i) {
    after_steps(first, 1);
    after_steps(second, 2);
  }
  CHECK(after_steps(first, 1) == expected);

  // Kokkos 3 refuses another thread, and later versions serve it.
  dualdyn_error error;
  std::thread([&] { dualdyn_solver_advance(second, 1, nullptr, nullptr, &error); }).join();
  CHECK(error.code == DUALDYN_OK || says(error, DUALDYN_BAD_INPUT, "only the thread"));
  dualdyn_solver_destroy(first);
  dualdyn_solver_destroy(second);
}

void bad_arguments() {
  dualdyn_error error;
  dualdyn_model* model = c_string(-1.0);
  dualdyn_solver* solver = c_solver();
  dualdyn_solver* none = solver;
  dualdyn_solver_create(model, &none, &error);
  CHECK(none == nullptr && says(error, DUALDYN_BAD_INPUT, "material.modulus: must be positive"));
  dualdyn_model_destroy(model);
  CHECK(dualdyn_solver_advance(nullptr, 1, nullptr, nullptr, nullptr) == DUALDYN_BAD_INPUT);
  dualdyn_solver_destroy(nullptr);

  model = c_string(1.0);
  dualdyn_model_set_text(model, "scheme.mass", std::string(3000, 'x').c_str(), &error);
  CHECK(error.code == DUALDYN_BAD_INPUT && std::strlen(error.message) == sizeof error.message - 1);
  dualdyn_model_fix(model, 0, 6, DUALDYN_ALL, &error);
  CHECK(says(error, DUALDYN_BAD_INPUT, "the side must be"));

  std::array<double, 24> numbers{};
  dualdyn_solver_get_state(solver, 11, numbers.data(), nullptr, &error);
  CHECK(says(error, DUALDYN_BAD_INPUT, "has 11 entries, but must have 12"));
  dualdyn_solver_set_state(solver, 12, numbers.data(), &numbers[11], &error);
  CHECK(says(error, DUALDYN_BAD_INPUT, "overlap"));
  dualdyn_operators* operators = nullptr;
  CHECK(dualdyn_operators_create(model, &operators, &error) == DUALDYN_OK && error.message[0] == 0);
  dualdyn_operators_apply_inverse_mass(operators, 12, &numbers[3], numbers.data(), &error);
  CHECK(says(error, DUALDYN_BAD_INPUT, "overlap"));
  dualdyn_operators_add_internal_force(operators, 1.0, 12, nullptr, numbers.data(), &error);
  CHECK(says(error, DUALDYN_BAD_INPUT, "null pointer"));
  dualdyn_operators_add_loads(operators, 1.0, 0.0, -12, numbers.data(), &error);
  CHECK(says(error, DUALDYN_BAD_INPUT, "must have 12"));
  dualdyn_operators_destroy(operators);

  dualdyn_solver_advance(
      solver, 5, [](const dualdyn_sample*, void*) { return 7; }, nullptr, &error);
  CHECK(says(error, DUALDYN_CALLBACK_FAILED, "7"));
  dualdyn_solver_advance(
      solver, 5, [](const dualdyn_sample*, void*) -> int { throw 1; }, nullptr, &error);
  CHECK(error.code == DUALDYN_FAULT);
  after_steps(solver, 1);
  dualdyn_solver_destroy(solver);
  dualdyn_model_destroy(model);
}

#if defined(WITH_MPI)
void host_owns_mpi() {
  const auto running = [] {
    int started = 0;
    int ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    return started != 0 && ended == 0;
  };
  const dualdyn::Solver without(string_model());
  CHECK(input_error_of([] {
          dualdyn::Solver(string_model(), {}, {{}, 0});
        }).find("MPI_Init") != std::string::npos);
  CHECK(!running());
  MPI_Init(nullptr, nullptr);
  const dualdyn::Placement world{{}, MPI_Comm_c2f(MPI_COMM_WORLD)};
  dualdyn::Solver(string_model(), {}, world).advance(2);
  CHECK(running());
  const dualdyn::Solver lasting(string_model(), {}, world);
  MPI_Finalize();
}
#endif

}  // namespace

int main(int argc, char** argv) try {
  const std::map<std::string, void (*)()> stories {
#if defined(WITH_MPI)
    {"host_owns_mpi", host_owns_mpi},
#endif
        {"host_starts_kokkos", host_starts_kokkos},
        {"library_starts_kokkos", library_starts_kokkos},
        {"runtime_starts_kokkos", runtime_starts_kokkos}, {
      "bad_arguments", bad_arguments
    }
  };
  stories.at(argc > 1 ? argv[1] : "")();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
