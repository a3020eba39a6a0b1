/* Runs a case through the C interface. Usage: run_case CASE [KEY=VALUE ...] */
#include <stdio.h>
#include <time.h>

#include <dualdyn.h>

static double seconds(void) {
  struct timespec now;
  timespec_get(&now, TIME_UTC);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Keeps the largest displacement of the first probe. */
static int observe(const dualdyn_sample* sample, void* context) {
  double* peak = context;
  for (int c = 0; c < 3 && sample->probe_count > 0; ++c) {
    if (sample->probes[c] * sample->probes[c] > *peak * *peak) *peak = sample->probes[c];
  }
  return 0;
}

static int run(dualdyn_solver* solver, dualdyn_error* error) {
  double peak = 0, dofs = 0, steps = 0;
  const double start = seconds();
  if (dualdyn_solver_finish(solver, observe, &peak, error)) return error->code;
  const double stepping = seconds() - start;
  if (dualdyn_properties_get(dualdyn_solver_properties(solver), "dofs", &dofs, error) ||
      dualdyn_solver_get(solver, "steps", &steps, error))
    return error->code;
  printf("peak %.9g\nsteps %.0f\ndof_steps_per_second %.6g\n", peak, steps,
         dofs * steps / stepping);
  return DUALDYN_OK;
}

int main(int argc, char** argv) {
  if (argc < 2) {
    fputs("usage: run_case CASE [KEY=VALUE ...]\n", stderr);
    return DUALDYN_BAD_INPUT;
  }
  dualdyn_error error;
  dualdyn_model* model = NULL;
  dualdyn_solver* solver = NULL;
  if (dualdyn_model_read_case(argv[1], (const char* const*)argv + 2, argc - 2, &model, &error) ||
      dualdyn_solver_create(model, &solver, &error) || run(solver, &error))
    fprintf(stderr, "error: %s\n", error.message);
  dualdyn_solver_destroy(solver);
  dualdyn_model_destroy(model);
  return error.code;
}
