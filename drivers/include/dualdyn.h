/* The C interface of dualdyn. docs/embedding.md gives layouts, ownership and threading.
 *
 * A function that can fail returns DUALDYN_OK or the kind of failure, and says the same with a
 * message in `error`, which may be NULL. All arrays are the caller's, in the host's memory, and are
 * not kept. A `size` is the length of each array beside it. Destroying NULL does nothing. */
#ifndef DUALDYN_H
#define DUALDYN_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(readability-identifier-naming): C has no namespaces */

enum {
  DUALDYN_OK = 0,
  DUALDYN_FAULT = 1, /* in dualdyn itself, or in a callback on another rank */
  DUALDYN_BAD_INPUT = 2,
  DUALDYN_NUMERICAL_FAILURE = 3,
  DUALDYN_OUT_OF_RESOURCES = 4,
  DUALDYN_CALLBACK_FAILED = 5
};

/* The sides of a patch, and the components of a solution as bits. */
enum { DUALDYN_U0, DUALDYN_U1, DUALDYN_V0, DUALDYN_V1, DUALDYN_W0, DUALDYN_W1 };
enum { DUALDYN_X = 1, DUALDYN_Y = 2, DUALDYN_Z = 4, DUALDYN_ALL = 7 };

typedef struct dualdyn_error {
  int code;
  char message[1020];
} dualdyn_error;

typedef struct dualdyn_runtime dualdyn_runtime;
typedef struct dualdyn_model dualdyn_model;
typedef struct dualdyn_properties dualdyn_properties;
typedef struct dualdyn_solver dualdyn_solver;
typedef struct dualdyn_operators dualdyn_operators;
typedef struct dualdyn_dual_mass dualdyn_dual_mass;
typedef struct dualdyn_job dualdyn_job;

/* Writes a line such as "0.1.0 (Kokkos 3.4.1, OpenMP, AVX2, MPI)", cut to fit. */
void dualdyn_version(char* text, int64_t size);

/* ---- Kokkos ---------------------------------------------------------------------------------- */

/* Starts Kokkos unless it is running, on so many threads or with 0 on the default. Destroying it
 * ends only what it has started. Without one, Kokkos starts when needed and ends at exit. */
int dualdyn_runtime_create(int threads, dualdyn_runtime** runtime, dualdyn_error* error);
void dualdyn_runtime_destroy(dualdyn_runtime* runtime);

/* ---- Models ---------------------------------------------------------------------------------- */

/* One component of a field at the position x. Several threads call it at once. */
typedef double (*dualdyn_function)(const double x[3], int component, void* context);
typedef double (*dualdyn_history)(double time, void* context);

int dualdyn_model_create(dualdyn_model** model, dualdyn_error* error);

/* From a case file, with `count` overrides such as "time.end=2". Its outputs are ignored. */
int dualdyn_model_read_case(const char* path, const char* const* overrides, int count,
                            dualdyn_model** model, dualdyn_error* error);
void dualdyn_model_destroy(dualdyn_model* model);

/* Patches count from 0, in the order in which they are added. */
int dualdyn_model_add_box(dualdyn_model* model, int dimension, const double* lengths,
                          dualdyn_error* error);

/* `knots` has those of one direction after the other. `points` has `dimension` unweighted
 * coordinates for each of `count` control points, the first direction fastest. `weights` may be
 * NULL. */
int dualdyn_model_add_patch(dualdyn_model* model, int dimension, const int* degrees,
                            const int64_t* knot_counts, const double* knots, int64_t count,
                            const double* points, const double* weights, dualdyn_error* error);

/* One number per direction. A degree of 0 keeps the patch's own. */
int dualdyn_model_refine(dualdyn_model* model, int dimension, const int* degrees,
                         const int64_t* subdivisions, dualdyn_error* error);

/* `kind` is "wave", "elastic", "st-venant-kirchhoff" or "neo-hookean". For a solid the modulus is
 * Young's. With `count` = 0 it is that of all patches that no other material names. */
int dualdyn_model_add_material(dualdyn_model* model, const char* kind, double density,
                               double modulus, double poisson, int count, const int* patches,
                               dualdyn_error* error);

int dualdyn_model_fix(dualdyn_model* model, int patch, int side, int components,
                      dualdyn_error* error);
int dualdyn_model_absorb(dualdyn_model* model, int patch, int side, dualdyn_error* error);

/* `kind` is "body", which ignores the patch and the side, "traction" or "pressure". A NULL history
 * is 1. Contexts must live as long as what is made of the model. */
int dualdyn_model_add_load(dualdyn_model* model, const char* kind, int patch, int side,
                           dualdyn_function value, dualdyn_history history, void* context,
                           dualdyn_error* error);

/* NULL is zero. */
int dualdyn_model_set_initial(dualdyn_model* model, dualdyn_function displacement,
                              dualdyn_function velocity, void* context, dualdyn_error* error);

int dualdyn_model_add_probe(dualdyn_model* model, const char* name, int dimension,
                            const double* point, dualdyn_error* error);

/* dimension or components; 0 while the model lacks the patch or the material that tells. */
int dualdyn_model_get(const dualdyn_model* model, const char* key, double* value,
                      dualdyn_error* error);

/* Keys of the case file. Numbers: time.step, time.end, time.steps, damping.mass,
 * damping.stiffness, scheme.corrections, scheme.end_masses (0 or 1), scheme.reproduction,
 * scheme.tolerance, geometry.tolerance, output.energy_steps. Texts: scheme.preset, scheme.mass,
 * scheme.quadrature, scheme.kernel, scheme.precision, time.integrator, and material.plane for the
 * last material. */
int dualdyn_model_set_number(dualdyn_model* model, const char* key, double value,
                             dualdyn_error* error);
int dualdyn_model_set_text(dualdyn_model* model, const char* key, const char* value,
                           dualdyn_error* error);

/* What is made of the model is shared by the ranks of MPI_Comm_c2f(communicator). */
int dualdyn_model_set_communicator(dualdyn_model* model, int communicator, dualdyn_error* error);

/* ---- Jobs: what the command line does with a case ------------------------------------------ */

/* The case is the file at `path`, or else `text`. With a text the path may be NULL; it then only
 * names the case in errors, and says where the case's other files lie. */
int dualdyn_job_create(const char* path, const char* text, dualdyn_job** job, dualdyn_error* error);
void dualdyn_job_destroy(dualdyn_job* job);

/* Such as "time.end=2". */
int dualdyn_job_override(dualdyn_job* job, const char* assignment, dualdyn_error* error);

/* output, restart, count, or overwrite ("true" or "false"), as on the command line. */
int dualdyn_job_set_option(dualdyn_job* job, const char* key, const char* value,
                           dualdyn_error* error);

/* The job is shared by the ranks of MPI_Comm_c2f(communicator), which all make the same calls. */
int dualdyn_job_set_communicator(dualdyn_job* job, int communicator, dualdyn_error* error);

/* Gets three coordinates for each of `count` points, and writes their `components` side by side.
 * Only the calling thread calls it. It returns 0, or else fails the call. */
typedef int (*dualdyn_bulk_function)(int64_t count, const double* points, int components,
                                     double* values, void* context);

/* `name` is "displacement" or "velocity", and replaces that of the case. The coefficients are a
 * field of one rank alone. */
int dualdyn_job_set_initial(dualdyn_job* job, const char* name, dualdyn_bulk_function function,
                            void* context, dualdyn_error* error);
int dualdyn_job_set_coefficients(dualdyn_job* job, const char* name, int64_t size,
                                 const double* coefficients, dualdyn_error* error);

/* The model of the job's case, for a solver or the operators. */
int dualdyn_model_from_job(const dualdyn_job* job, dualdyn_model** model, dualdyn_error* error);

/* Gets notes and warnings as they come, and progress about ten times a second. `done` runs from 0
 * to 1; where that is not known it is -1, and a text of progress is empty. Any result but 0 stops
 * the job with DUALDYN_CALLBACK_FAILED. A run that is stepping first writes a checkpoint. */
enum { DUALDYN_NOTE, DUALDYN_WARNING, DUALDYN_PROGRESS };
typedef int (*dualdyn_listener)(int kind, const char* text, double done, void* context);

/* `command` is "run", "check", "modes" or "static". The listener may be NULL. */
int dualdyn_job_execute(dualdyn_job* job, const char* command, dualdyn_listener listener,
                        void* context, dualdyn_error* error);

/* The text of summary.json, also after a failure; and what the command line prints for people,
 * which is then empty. They are NULL before the first execution, and live until the next one. */
const char* dualdyn_job_summary(const dualdyn_job* job);
const char* dualdyn_job_text(const dualdyn_job* job);

/* An execution leaves states, which count from 0: the modes, or the one at its end. The keys are
 * states; field_size; or a quantity such as displacement or stress, for its numbers at a point. */
int dualdyn_job_get(const dualdyn_job* job, const char* key, double* value, dualdyn_error* error);

/* At `count` points of three coordinates, in the undeformed body. A point outside it is an error if
 * `strict`, and else gets NaN. */
int dualdyn_job_evaluate(dualdyn_job* job, const char* quantity, int state, int64_t count,
                         const double* points, int strict, int64_t size, double* values,
                         dualdyn_error* error);

/* The field of "displacement", or of a run's "velocity". It needs one rank. */
int dualdyn_job_coefficients(dualdyn_job* job, const char* quantity, int state, int64_t size,
                             double* values, dualdyn_error* error);

/* Writes fields.pvd, with that one frame, into a folder that has none. */
int dualdyn_job_write_frame(dualdyn_job* job, int state, const char* folder, dualdyn_error* error);

/* ---- What set-up has found ----------------------------------------------------------------- */

/* A box of one patch's control points, as it lies in a field: see <dualdyn/block.hpp>. The pointers
 * live as long as the properties. */
typedef struct dualdyn_block {
  int patch;
  int dimension;
  int degrees[3];
  int64_t offset;
  int64_t begin[3];
  int64_t end[3];
  int64_t owned_begin[3];
  int64_t owned_end[3];
  int64_t knot_counts[3];
  const double* knots[3];
  const double* control_points; /* three coordinates each */
  const double* weights;        /* NULL for a B-spline */
  int64_t reserved[8];
} dualdyn_block;

/* components, dofs, free_dofs, field_size, mass, omega_max, critical_step, resolved_frequency,
 * blocks, probes; or linear and symmetric, which are 1 or 0. */
int dualdyn_properties_get(const dualdyn_properties* properties, const char* key, double* value,
                           dualdyn_error* error);

/* Entry `index` of the list "warning", "probe", "reaction" or "kernel"; NULL if there is none. */
const char* dualdyn_properties_text(const dualdyn_properties* properties, const char* key,
                                    int index);

int dualdyn_properties_block(const dualdyn_properties* properties, int index, dualdyn_block* block,
                             dualdyn_error* error);

/* ---- The solver: see <dualdyn/solver.hpp> -------------------------------------------------- */

/* One time level. Its pointers live until the solver is next used. */
typedef struct dualdyn_sample {
  int64_t step;
  double time;
  int64_t probe_count;
  const double* probes; /* per probe: displacement, velocity and acceleration, three numbers each */
  int64_t reaction_count;
  const double* reactions; /* three numbers each */
  int has_energy;
  double kinetic;
  double strain;
  double work;
  double dissipated;
  double drift;
  double plastic_work;
  double friction_work;
  double contact_energy;
  double penetration;
  /* Per probe, of a shell or if a material has history: six stresses, von Mises stress, plastic
     strain and temperature. Else NULL. */
  const double* stresses;
  /* Per probe of a shell: six each of the membrane forces, the moments and the stresses on the
     bottom. Else NULL. */
  const double* shell_stresses;
  int64_t reserved[2];
} dualdyn_sample;

/* Both return 0, or else end the call with DUALDYN_CALLBACK_FAILED. */
typedef int (*dualdyn_observer)(const dualdyn_sample* sample, void* context);
typedef int (*dualdyn_forces)(double time, int64_t size, const double* displacement,
                              const double* velocity, double* force, void* context);

int dualdyn_solver_create(const dualdyn_model* model, dualdyn_solver** solver,
                          dualdyn_error* error);
void dualdyn_solver_destroy(dualdyn_solver* solver);

/* They live as long as the solver. */
const dualdyn_properties* dualdyn_solver_properties(const dualdyn_solver* solver);

/* time, step, steps, energy_error; or stressed_probes and shell_probes: how many a sample has
   stresses and shell_stresses of. */
int dualdyn_solver_get(const dualdyn_solver* solver, const char* key, double* value,
                       dualdyn_error* error);

/* The observer may be NULL. The last goes on to the model's time.end or time.steps. */
int dualdyn_solver_advance(dualdyn_solver* solver, int64_t steps, dualdyn_observer observer,
                           void* context, dualdyn_error* error);
int dualdyn_solver_advance_to(dualdyn_solver* solver, double time, dualdyn_observer observer,
                              void* context, dualdyn_error* error);
int dualdyn_solver_finish(dualdyn_solver* solver, dualdyn_observer observer, void* context,
                          dualdyn_error* error);

int dualdyn_solver_sample(dualdyn_solver* solver, dualdyn_sample* sample, dualdyn_error* error);

/* An array that is NULL is left out, or left as it is. */
int dualdyn_solver_get_state(dualdyn_solver* solver, int64_t size, double* displacement,
                             double* velocity, dualdyn_error* error);
int dualdyn_solver_set_state(dualdyn_solver* solver, int64_t size, const double* displacement,
                             const double* velocity, dualdyn_error* error);

/* NULL removes them. */
int dualdyn_solver_set_forces(dualdyn_solver* solver, dualdyn_forces forces, void* context,
                              dualdyn_error* error);

/* ---- The operators: see <dualdyn/operators.hpp> -------------------------------------------- */

int dualdyn_operators_create(const dualdyn_model* model, dualdyn_operators** operators,
                             dualdyn_error* error);
void dualdyn_operators_destroy(dualdyn_operators* operators);
const dualdyn_properties* dualdyn_operators_properties(const dualdyn_operators* operators);

int dualdyn_operators_add_internal_force(dualdyn_operators* operators, double scale, int64_t size,
                                         const double* displacement, double* force,
                                         dualdyn_error* error);
int dualdyn_operators_add_loads(dualdyn_operators* operators, double scale, double time,
                                int64_t size, double* force, dualdyn_error* error);
int dualdyn_operators_apply_inverse_mass(dualdyn_operators* operators, int64_t size,
                                         const double* momentum, double* velocity,
                                         dualdyn_error* error);
int dualdyn_operators_initial_state(dualdyn_operators* operators, int64_t size,
                                    double* displacement, double* momentum, dualdyn_error* error);

/* `values` gets three numbers for each probe, which are `value_count` in all. */
int dualdyn_operators_probes(dualdyn_operators* operators, int64_t size, const double* field,
                             int64_t value_count, double* values, dualdyn_error* error);

/* ---- The dual mass alone: see <dualdyn/dual_mass.hpp> -------------------------------------- */

/* In place of a reproduction, these choose exact duals. They have no band matrix. */
enum { DUALDYN_INVERSE_GRAM = -2, DUALDYN_INVERSE_GRAM_WITH_END_MASSES = -3 };

/* `fixed` has the bits of the fixed components for each of the 2 · dimension sides, or is NULL.
 * `row_sums` has one number for each of `count` control points. A `reproduction` of -1 is the
 * degree. */
int dualdyn_dual_mass_create(int dimension, const int* degrees, const int64_t* knot_counts,
                             const double* knots, int components, const int* fixed,
                             int reproduction, int64_t count, const double* row_sums,
                             dualdyn_dual_mass** mass, dualdyn_error* error);
void dualdyn_dual_mass_destroy(dualdyn_dual_mass* mass);

int dualdyn_dual_mass_apply(dualdyn_dual_mass* mass, int64_t size, const double* force,
                            double* acceleration, dualdyn_error* error);
int dualdyn_dual_mass_diagonal(const dualdyn_dual_mass* mass, int64_t size, double* diagonal,
                               dualdyn_error* error);

/* Row after row, each with its 2 q + 1 entries around the diagonal, for the reproduction q. */
int dualdyn_dual_mass_matrix(const dualdyn_dual_mass* mass, int direction, int component,
                             int64_t size, double* entries, dualdyn_error* error);

/* NOLINTEND(readability-identifier-naming) */

#ifdef __cplusplus
}
#endif
#endif
