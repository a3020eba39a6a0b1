/* Solves a case that is given as text, and reads its stress at points of our own. */
#include <math.h>
#include <stdio.h>

#include <dualdyn.h>

/* A column of height 10 under its own weight, whose stress falls evenly from 2000 to 0. */
static const char* const column =
    "geometry = { box = [1, 10], degree = 2 }\n"
    "material = { density = 20, young = 1e6, poisson = 0 }\n"
    "boundary = { name = 'foot', side = 'v0', fix = 'all' }\n"
    "load = { gravity = [0, -10] }\n";

static int show(int kind, const char* text, double done, void* context) {
  (void)done, (void)context;
  if (kind == DUALDYN_WARNING) fprintf(stderr, "warning: %s\n", text);
  return 0;
}

int main(void) {
  const double points[2][3] = {{0.5, 2.5, 0}, {0.5, 7.5, 0}};
  double stresses[2] = {0};
  dualdyn_error error;
  dualdyn_job* job = NULL;
  if (dualdyn_job_create(NULL, column, &job, &error) ||
      dualdyn_job_set_option(job, "output", "results/column", &error) ||
      dualdyn_job_set_option(job, "overwrite", "true", &error) ||
      dualdyn_job_execute(job, "static", show, NULL, &error) ||
      dualdyn_job_evaluate(job, "von_mises", 0, 2, points[0], 1, 2, stresses, &error)) {
    fprintf(stderr, "error: %s\n", error.message);
  } else {
    printf("%sThe stresses are %g and %g.\n", dualdyn_job_text(job), stresses[0], stresses[1]);
  }
  dualdyn_job_destroy(job);
  return fabs(stresses[0] - 1500) + fabs(stresses[1] - 500) < 1e-5 ? 0 : 1;
}
