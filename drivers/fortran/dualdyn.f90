! The Fortran interface of dualdyn, in Fortran 2018. Compile this file with your own code.
!
! The module dualdyn_bindings declares dualdyn.h. The module dualdyn wraps that in types that take
! Fortran's strings and arrays. Patches, directions and components count from 0, as in C.

! `./dev bindings` writes the next module from dualdyn.h.
module dualdyn_bindings
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int), parameter :: dualdyn_ok = 0
  integer(c_int), parameter :: dualdyn_fault = 1
  integer(c_int), parameter :: dualdyn_bad_input = 2
  integer(c_int), parameter :: dualdyn_numerical_failure = 3
  integer(c_int), parameter :: dualdyn_out_of_resources = 4
  integer(c_int), parameter :: dualdyn_callback_failed = 5
  integer(c_int), parameter :: dualdyn_u0 = 0
  integer(c_int), parameter :: dualdyn_u1 = 1
  integer(c_int), parameter :: dualdyn_v0 = 2
  integer(c_int), parameter :: dualdyn_v1 = 3
  integer(c_int), parameter :: dualdyn_w0 = 4
  integer(c_int), parameter :: dualdyn_w1 = 5
  integer(c_int), parameter :: dualdyn_x = 1
  integer(c_int), parameter :: dualdyn_y = 2
  integer(c_int), parameter :: dualdyn_z = 4
  integer(c_int), parameter :: dualdyn_all = 7
  integer(c_int), parameter :: dualdyn_note = 0
  integer(c_int), parameter :: dualdyn_warning = 1
  integer(c_int), parameter :: dualdyn_progress = 2
  integer(c_int), parameter :: dualdyn_inverse_gram = -2
  integer(c_int), parameter :: dualdyn_inverse_gram_with_end_masses = -3

  type, bind(c) :: dualdyn_error
    integer(c_int) :: code
    character(kind=c_char) :: message(1020)
  end type

  type, bind(c) :: dualdyn_block
    integer(c_int) :: patch
    integer(c_int) :: dimension
    integer(c_int) :: degrees(3)
    integer(c_int64_t) :: offset
    integer(c_int64_t) :: begin(3)
    integer(c_int64_t) :: end(3)
    integer(c_int64_t) :: owned_begin(3)
    integer(c_int64_t) :: owned_end(3)
    integer(c_int64_t) :: knot_counts(3)
    type(c_ptr) :: knots(3)
    type(c_ptr) :: control_points
    type(c_ptr) :: weights
    integer(c_int64_t) :: reserved(8)
  end type

  type, bind(c) :: dualdyn_sample
    integer(c_int64_t) :: step
    real(c_double) :: time
    integer(c_int64_t) :: probe_count
    type(c_ptr) :: probes
    integer(c_int64_t) :: reaction_count
    type(c_ptr) :: reactions
    integer(c_int) :: has_energy
    real(c_double) :: kinetic
    real(c_double) :: strain
    real(c_double) :: work
    real(c_double) :: dissipated
    real(c_double) :: drift
    real(c_double) :: plastic_work
    real(c_double) :: friction_work
    real(c_double) :: contact_energy
    real(c_double) :: penetration
    type(c_ptr) :: stresses
    type(c_ptr) :: shell_stresses
    integer(c_int64_t) :: reserved(2)
  end type

  abstract interface
    real(c_double) function dualdyn_function(x, component, context) bind(c)
      import
      real(c_double), intent(in) :: x(3)
      integer(c_int), value :: component
      type(c_ptr), value :: context
    end function

    real(c_double) function dualdyn_history(time, context) bind(c)
      import
      real(c_double), value :: time
      type(c_ptr), value :: context
    end function

    integer(c_int) function dualdyn_bulk_function(count, points, components, values, context) &
        bind(c)
      import
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: points(*)
      integer(c_int), value :: components
      real(c_double), intent(inout) :: values(*)
      type(c_ptr), value :: context
    end function

    integer(c_int) function dualdyn_listener(kind, text, done, context) bind(c)
      import
      integer(c_int), value :: kind
      character(kind=c_char), intent(in) :: text(*)
      real(c_double), value :: done
      type(c_ptr), value :: context
    end function

    integer(c_int) function dualdyn_observer(sample, context) bind(c)
      import
      type(dualdyn_sample), intent(in) :: sample
      type(c_ptr), value :: context
    end function

    integer(c_int) function dualdyn_forces(time, size, displacement, velocity, force, context) &
        bind(c)
      import
      real(c_double), value :: time
      integer(c_int64_t), value :: size
      real(c_double), intent(in) :: displacement(size)
      real(c_double), intent(in) :: velocity(size)
      real(c_double), intent(inout) :: force(size)
      type(c_ptr), value :: context
    end function
  end interface

  interface
    subroutine dualdyn_version(text, size) bind(c)
      import
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: size
    end subroutine

    integer(c_int) function dualdyn_runtime_create(threads, handle, error) bind(c)
      import
      integer(c_int), value :: threads
      type(c_ptr), intent(out) :: handle
      type(dualdyn_error), intent(out) :: error
    end function

    subroutine dualdyn_runtime_destroy(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end subroutine

    integer(c_int) function dualdyn_model_create(handle, error) bind(c)
      import
      type(c_ptr), intent(out) :: handle
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_model_read_case(path, overrides, count, handle, error) bind(c)
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(in) :: overrides(*)
      integer(c_int), value :: count
      type(c_ptr), intent(out) :: handle
      type(dualdyn_error), intent(out) :: error
    end function

    subroutine dualdyn_model_destroy(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end subroutine

    integer(c_int) function dualdyn_model_add_box(handle, dimension, lengths, error) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: dimension
      real(c_double), intent(in) :: lengths(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_model_add_patch(handle, dimension, degrees, knot_counts, &
        knots, count, points, weights, error) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: dimension
      integer(c_int), intent(in) :: degrees(*)
      integer(c_int64_t), intent(in) :: knot_counts(*)
      real(c_double), intent(in) :: knots(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: points(*)
      real(c_double), intent(in), optional :: weights(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_model_refine(handle, dimension, degrees, subdivisions, error) &
        bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: dimension
      integer(c_int), intent(in) :: degrees(*)
      integer(c_int64_t), intent(in) :: subdivisions(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_model_add_material(handle, kind, density, modulus, poisson, &
        count, patches, error) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: kind(*)
      real(c_double), value :: density
      real(c_double), value :: modulus
      real(c_double), value :: poisson
      integer(c_int), value :: count
      integer(c_int), intent(in), optional :: patches(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_model_fix(handle, patch, side, components, error) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: patch
      integer(c_int), value :: side
      integer(c_int), value :: components
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_model_absorb(handle, patch, side, error) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: patch
      integer(c_int), value :: side
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_model_add_load(handle, kind, patch, side, field, history, &
        context, error) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: kind(*)
      integer(c_int), value :: patch
      integer(c_int), value :: side
      type(c_funptr), value :: field
      type(c_funptr), value :: history
      type(c_ptr), value :: context
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_model_set_initial(handle, displacement, velocity, context, &
        error) bind(c)
      import
      type(c_ptr), value :: handle
      type(c_funptr), value :: displacement
      type(c_funptr), value :: velocity
      type(c_ptr), value :: context
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_model_add_probe(handle, name, dimension, point, error) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int), value :: dimension
      real(c_double), intent(in) :: point(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_model_get(handle, key, number, error) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), intent(inout) :: number
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_model_set_number(handle, key, number, error) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), value :: number
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_model_set_text(handle, key, text, error) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: key(*)
      character(kind=c_char), intent(in) :: text(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_model_set_communicator(handle, communicator, error) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: communicator
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_job_create(path, text, handle, error) bind(c)
      import
      character(kind=c_char), intent(in), optional :: path(*)
      character(kind=c_char), intent(in), optional :: text(*)
      type(c_ptr), intent(out) :: handle
      type(dualdyn_error), intent(out) :: error
    end function

    subroutine dualdyn_job_destroy(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end subroutine

    integer(c_int) function dualdyn_job_override(handle, assignment, error) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: assignment(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_job_set_option(handle, key, text, error) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: key(*)
      character(kind=c_char), intent(in) :: text(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_job_set_communicator(handle, communicator, error) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: communicator
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_job_set_initial(handle, name, function, context, error) &
        bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: name(*)
      type(c_funptr), value :: function
      type(c_ptr), value :: context
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_job_set_coefficients(handle, name, size, coefficients, error) &
        bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: size
      real(c_double), intent(in) :: coefficients(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_model_from_job(job, handle, error) bind(c)
      import
      type(c_ptr), value :: job
      type(c_ptr), intent(out) :: handle
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_job_execute(handle, command, listener, context, error) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: command(*)
      type(c_funptr), value :: listener
      type(c_ptr), value :: context
      type(dualdyn_error), intent(out) :: error
    end function

    type(c_ptr) function dualdyn_job_summary(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end function

    type(c_ptr) function dualdyn_job_text(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end function

    integer(c_int) function dualdyn_job_get(handle, key, number, error) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), intent(inout) :: number
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_job_evaluate(handle, quantity, state, count, points, strict, &
        size, values, error) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: quantity(*)
      integer(c_int), value :: state
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: points(*)
      integer(c_int), value :: strict
      integer(c_int64_t), value :: size
      real(c_double), intent(inout) :: values(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_job_coefficients(handle, quantity, state, size, values, error) &
        bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: quantity(*)
      integer(c_int), value :: state
      integer(c_int64_t), value :: size
      real(c_double), intent(inout) :: values(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_job_write_frame(handle, state, folder, error) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: state
      character(kind=c_char), intent(in) :: folder(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_properties_get(handle, key, number, error) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), intent(inout) :: number
      type(dualdyn_error), intent(out) :: error
    end function

    type(c_ptr) function dualdyn_properties_text(handle, key, index) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: key(*)
      integer(c_int), value :: index
    end function

    integer(c_int) function dualdyn_properties_block(handle, index, block, error) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: index
      type(dualdyn_block), intent(out) :: block
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_solver_create(model, handle, error) bind(c)
      import
      type(c_ptr), value :: model
      type(c_ptr), intent(out) :: handle
      type(dualdyn_error), intent(out) :: error
    end function

    subroutine dualdyn_solver_destroy(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end subroutine

    type(c_ptr) function dualdyn_solver_properties(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end function

    integer(c_int) function dualdyn_solver_get(handle, key, number, error) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), intent(inout) :: number
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_solver_advance(handle, steps, observer, context, error) &
        bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int64_t), value :: steps
      type(c_funptr), value :: observer
      type(c_ptr), value :: context
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_solver_advance_to(handle, time, observer, context, error) &
        bind(c)
      import
      type(c_ptr), value :: handle
      real(c_double), value :: time
      type(c_funptr), value :: observer
      type(c_ptr), value :: context
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_solver_finish(handle, observer, context, error) bind(c)
      import
      type(c_ptr), value :: handle
      type(c_funptr), value :: observer
      type(c_ptr), value :: context
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_solver_sample(handle, sample, error) bind(c)
      import
      type(c_ptr), value :: handle
      type(dualdyn_sample), intent(out) :: sample
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_solver_get_state(handle, size, displacement, velocity, error) &
        bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int64_t), value :: size
      real(c_double), intent(inout), optional :: displacement(*)
      real(c_double), intent(inout), optional :: velocity(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_solver_set_state(handle, size, displacement, velocity, error) &
        bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int64_t), value :: size
      real(c_double), intent(in), optional :: displacement(*)
      real(c_double), intent(in), optional :: velocity(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_solver_set_forces(handle, forces, context, error) bind(c)
      import
      type(c_ptr), value :: handle
      type(c_funptr), value :: forces
      type(c_ptr), value :: context
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_operators_create(model, handle, error) bind(c)
      import
      type(c_ptr), value :: model
      type(c_ptr), intent(out) :: handle
      type(dualdyn_error), intent(out) :: error
    end function

    subroutine dualdyn_operators_destroy(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end subroutine

    type(c_ptr) function dualdyn_operators_properties(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end function

    integer(c_int) function dualdyn_operators_add_internal_force(handle, scale, size, &
        displacement, force, error) bind(c)
      import
      type(c_ptr), value :: handle
      real(c_double), value :: scale
      integer(c_int64_t), value :: size
      real(c_double), intent(in) :: displacement(*)
      real(c_double), intent(inout) :: force(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_operators_add_loads(handle, scale, time, size, force, error) &
        bind(c)
      import
      type(c_ptr), value :: handle
      real(c_double), value :: scale
      real(c_double), value :: time
      integer(c_int64_t), value :: size
      real(c_double), intent(inout) :: force(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_operators_apply_inverse_mass(handle, size, momentum, velocity, &
        error) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int64_t), value :: size
      real(c_double), intent(in) :: momentum(*)
      real(c_double), intent(inout) :: velocity(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_operators_initial_state(handle, size, displacement, momentum, &
        error) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int64_t), value :: size
      real(c_double), intent(inout) :: displacement(*)
      real(c_double), intent(inout) :: momentum(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_operators_probes(handle, size, field, value_count, values, &
        error) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int64_t), value :: size
      real(c_double), intent(in) :: field(*)
      integer(c_int64_t), value :: value_count
      real(c_double), intent(inout) :: values(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_dual_mass_create(dimension, degrees, knot_counts, knots, &
        components, fixed, reproduction, count, row_sums, handle, error) bind(c)
      import
      integer(c_int), value :: dimension
      integer(c_int), intent(in) :: degrees(*)
      integer(c_int64_t), intent(in) :: knot_counts(*)
      real(c_double), intent(in) :: knots(*)
      integer(c_int), value :: components
      integer(c_int), intent(in), optional :: fixed(*)
      integer(c_int), value :: reproduction
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: row_sums(*)
      type(c_ptr), intent(out) :: handle
      type(dualdyn_error), intent(out) :: error
    end function

    subroutine dualdyn_dual_mass_destroy(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end subroutine

    integer(c_int) function dualdyn_dual_mass_apply(handle, size, force, acceleration, error) &
        bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int64_t), value :: size
      real(c_double), intent(in) :: force(*)
      real(c_double), intent(inout) :: acceleration(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_dual_mass_diagonal(handle, size, diagonal, error) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int64_t), value :: size
      real(c_double), intent(inout) :: diagonal(*)
      type(dualdyn_error), intent(out) :: error
    end function

    integer(c_int) function dualdyn_dual_mass_matrix(handle, direction, component, size, entries, &
        error) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: direction
      integer(c_int), value :: component
      integer(c_int64_t), value :: size
      real(c_double), intent(inout) :: entries(*)
      type(dualdyn_error), intent(out) :: error
    end function
  end interface
end module
! The generated module ends here.

! Every procedure that can fail has the argument `error`, after those that are not optional. Its
! code is dualdyn_ok or the kind of failure, and dualdyn_message(error) says more. Each object needs
! `destroy`, which a new `create` also calls. A copy of one is the same object.
module dualdyn
  use, intrinsic :: iso_c_binding
  use dualdyn_bindings
  implicit none
  private

  public :: dualdyn_ok, dualdyn_fault, dualdyn_bad_input, dualdyn_numerical_failure, &
      dualdyn_out_of_resources, dualdyn_callback_failed, dualdyn_u0, dualdyn_u1, dualdyn_v0, &
      dualdyn_v1, dualdyn_w0, dualdyn_w1, dualdyn_x, dualdyn_y, dualdyn_z, dualdyn_all, &
      dualdyn_error, dualdyn_block, dualdyn_sample, dualdyn_function, dualdyn_history, &
      dualdyn_observer, dualdyn_forces, dualdyn_message, dualdyn_probes, dualdyn_listener, &
      dualdyn_note, dualdyn_warning, dualdyn_progress

  integer, parameter :: dp = c_double, long = c_int64_t

  type, public :: dualdyn_job
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create => job_create, destroy => job_destroy
    procedure :: override, set_option, execute, summary, evaluate
  end type

  type, public :: dualdyn_model
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create => model_create, read_case, from_job, destroy => model_destroy
    procedure :: add_box, add_patch, refine, add_material, fix, absorb, add_load, set_initial
    procedure :: add_probe, set_communicator
    procedure, private :: set_number, set_text
    generic :: set => set_number, set_text
  end type

  ! What set-up has found.
  type, abstract :: built
    type(c_ptr) :: handle = c_null_ptr, properties = c_null_ptr
  contains
    procedure :: property, get_block
  end type

  type, public, extends(built) :: dualdyn_solver
  contains
    procedure :: create => solver_create, destroy => solver_destroy
    procedure :: get, advance, advance_to, finish, get_sample, get_state, set_state, set_forces
  end type

  type, public, extends(built) :: dualdyn_operators
  contains
    procedure :: create => operators_create, destroy => operators_destroy
    procedure :: add_internal_force, add_loads, apply_inverse_mass, initial_state, get_probes
  end type

  type, public :: dualdyn_dual_mass
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create => mass_create, destroy => mass_destroy
    procedure :: apply, get_diagonal, get_matrix
  end type

contains

  function dualdyn_message(error) result(text)
    type(dualdyn_error), intent(in) :: error
    character(:), allocatable :: text
    integer :: i
    text = ''
    do i = 1, size(error%message)
      if (error%message(i) == c_null_char) exit
      text = text // error%message(i)
    end do
  end function

  ! By component; displacement, velocity or acceleration; and probe.
  function dualdyn_probes(sample) result(values)
    type(dualdyn_sample), intent(in) :: sample
    real(dp) :: values(3, 3, sample%probe_count)
    real(dp), pointer :: found(:, :, :)
    if (sample%probe_count == 0) return
    call c_f_pointer(sample%probes, found, shape(values))
    values = found
  end function

  pure function c_text(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, c_char) :: c_text
    c_text = trim(text) // c_null_char
  end function

  type(c_ptr) function or_null(context)
    type(c_ptr), intent(in), optional :: context
    or_null = c_null_ptr
    if (present(context)) or_null = context
  end function

  type(c_funptr) function observer_or_null(observer)
    procedure(dualdyn_observer), optional :: observer
    observer_or_null = c_null_funptr
    if (present(observer)) observer_or_null = c_funloc(observer)
  end function

  ! True, with an error, if two arrays that go together differ in size.
  logical function differ(first, second, error)
    integer(long), intent(in) :: first, second
    type(dualdyn_error), intent(out) :: error
    character(size(error%message)) :: text
    differ = first /= second
    if (.not. differ) return
    write (text, '(a, i0, a, i0, a)') 'an array has ', second, ' entries, but goes with ', first, &
        c_null_char
    error = dualdyn_error(dualdyn_bad_input, transfer(text, error%message))
  end function

  ! Likewise for the three arrays that give knot vectors.
  logical function knots_differ(degrees, knot_counts, knots, error)
    integer, intent(in) :: degrees(:), knot_counts(:)
    real(dp), intent(in) :: knots(:)
    type(dualdyn_error), intent(out) :: error
    knots_differ = differ(size(degrees, kind=long), size(knot_counts, kind=long), error)
    if (.not. knots_differ) &
        knots_differ = differ(sum(abs(int(knot_counts, long))), size(knots, kind=long), error)
  end function

  ! ---- Jobs ------------------------------------------------------------------------------------

  ! The case is the file at `path`, or else `text`, whose lines end in new_line('a').
  subroutine job_create(self, error, path, text)
    class(dualdyn_job), intent(inout) :: self
    type(dualdyn_error), intent(out) :: error
    character(*), intent(in), optional :: path, text
    character(:, c_char), allocatable :: own_path, own_text  ! one that is not allocated is absent
    if (present(path)) own_path = c_text(path)
    if (present(text)) own_text = c_text(text)
    call self%destroy()
    error%code = dualdyn_job_create(own_path, own_text, self%handle, error)
  end subroutine

  subroutine job_destroy(self)
    class(dualdyn_job), intent(inout) :: self
    call dualdyn_job_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  subroutine override(self, assignment, error)
    class(dualdyn_job), intent(inout) :: self
    character(*), intent(in) :: assignment
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_job_override(self%handle, c_text(assignment), error)
  end subroutine

  subroutine set_option(self, key, text, error)
    class(dualdyn_job), intent(inout) :: self
    character(*), intent(in) :: key, text
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_job_set_option(self%handle, c_text(key), c_text(text), error)
  end subroutine

  subroutine execute(self, command, error, listener, context)
    class(dualdyn_job), intent(inout) :: self
    character(*), intent(in) :: command
    type(dualdyn_error), intent(out) :: error
    procedure(dualdyn_listener), optional :: listener
    type(c_ptr), intent(in), optional :: context
    type(c_funptr) :: own
    own = c_null_funptr
    if (present(listener)) own = c_funloc(listener)
    error%code = dualdyn_job_execute(self%handle, c_text(command), own, or_null(context), error)
  end subroutine

  ! The text of summary.json; empty before the first execution.
  function summary(self) result(text)
    class(dualdyn_job), intent(in) :: self
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    type(c_ptr) :: found
    integer :: length
    found = dualdyn_job_summary(self%handle)
    text = ''
    if (.not. c_associated(found)) return
    call c_f_pointer(found, letters, [huge(length)])
    do length = 0, huge(length) - 1
      if (letters(length + 1) == c_null_char) exit
    end do
    text = transfer(letters(:length), repeat(' ', length))
  end function

  ! `points` has three coordinates in each column, and `values` gets a column for each.
  subroutine evaluate(self, quantity, points, values, error, state)
    class(dualdyn_job), intent(inout) :: self
    character(*), intent(in) :: quantity
    real(dp), intent(in) :: points(:, :)
    real(dp), intent(inout) :: values(:, :)
    type(dualdyn_error), intent(out) :: error
    integer, intent(in), optional :: state
    integer :: own
    own = 0
    if (present(state)) own = state
    if (differ(3_long, size(points, 1, long), error)) return
    if (differ(size(points, 2, long), size(values, 2, long), error)) return
    error%code = dualdyn_job_evaluate(self%handle, c_text(quantity), own, size(points, 2, long), &
        points, 1, size(values, kind=long), values, error)
  end subroutine

  ! ---- Models ----------------------------------------------------------------------------------

  subroutine model_create(self, error)
    class(dualdyn_model), intent(inout) :: self
    type(dualdyn_error), intent(out) :: error
    call self%destroy()
    error%code = dualdyn_model_create(self%handle, error)
  end subroutine

  subroutine read_case(self, path, error, overrides)
    class(dualdyn_model), intent(inout) :: self
    character(*), intent(in) :: path
    type(dualdyn_error), intent(out) :: error
    character(*), intent(in), optional :: overrides(:)
    character(:, c_char), allocatable, target :: texts
    type(c_ptr), allocatable :: pointers(:)
    integer :: i, at
    allocate (pointers(0))
    if (present(overrides)) then
      allocate (character((len(overrides) + 1)*size(overrides), c_char) :: texts)
      do i = 1, size(overrides)
        at = (i - 1)*(len(overrides) + 1) + 1
        texts(at:at + len(overrides)) = c_text(overrides(i))
        pointers = [pointers, c_loc(texts(at:at))]
      end do
    end if
    call self%destroy()
    error%code = dualdyn_model_read_case(c_text(path), pointers, size(pointers), self%handle, error)
  end subroutine

  subroutine from_job(self, job, error)
    class(dualdyn_model), intent(inout) :: self
    type(dualdyn_job), intent(in) :: job
    type(dualdyn_error), intent(out) :: error
    call self%destroy()
    error%code = dualdyn_model_from_job(job%handle, self%handle, error)
  end subroutine

  subroutine model_destroy(self)
    class(dualdyn_model), intent(inout) :: self
    call dualdyn_model_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  subroutine add_box(self, lengths, error)
    class(dualdyn_model), intent(inout) :: self
    real(dp), intent(in) :: lengths(:)
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_model_add_box(self%handle, size(lengths), lengths, error)
  end subroutine

  ! `points` is by coordinate and control point.
  subroutine add_patch(self, degrees, knot_counts, knots, points, error, weights)
    class(dualdyn_model), intent(inout) :: self
    integer, intent(in) :: degrees(:), knot_counts(:)
    real(dp), intent(in) :: knots(:), points(:, :)
    type(dualdyn_error), intent(out) :: error
    real(dp), intent(in), optional, contiguous :: weights(:)
    if (knots_differ(degrees, knot_counts, knots, error)) return
    if (differ(size(degrees, kind=long), size(points, 1, long), error)) return
    if (present(weights)) then
      if (differ(size(points, 2, long), size(weights, kind=long), error)) return
    end if
    error%code = dualdyn_model_add_patch(self%handle, size(degrees), degrees, &
        int(knot_counts, long), knots, size(points, 2, long), points, weights, error)
  end subroutine

  subroutine refine(self, degrees, subdivisions, error)
    class(dualdyn_model), intent(inout) :: self
    integer, intent(in) :: degrees(:), subdivisions(:)
    type(dualdyn_error), intent(out) :: error
    if (differ(size(degrees, kind=long), size(subdivisions, kind=long), error)) return
    error%code = dualdyn_model_refine(self%handle, size(degrees), degrees, &
        int(subdivisions, long), error)
  end subroutine

  subroutine add_material(self, kind, density, modulus, poisson, error, patches)
    class(dualdyn_model), intent(inout) :: self
    character(*), intent(in) :: kind
    real(dp), intent(in) :: density, modulus, poisson
    type(dualdyn_error), intent(out) :: error
    integer, intent(in), optional, contiguous :: patches(:)
    integer :: count
    count = 0
    if (present(patches)) count = size(patches)
    error%code = dualdyn_model_add_material(self%handle, c_text(kind), density, modulus, poisson, &
        count, patches, error)
  end subroutine

  subroutine fix(self, patch, side, components, error)
    class(dualdyn_model), intent(inout) :: self
    integer, intent(in) :: patch, side, components
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_model_fix(self%handle, patch, side, components, error)
  end subroutine

  subroutine absorb(self, patch, side, error)
    class(dualdyn_model), intent(inout) :: self
    integer, intent(in) :: patch, side
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_model_absorb(self%handle, patch, side, error)
  end subroutine

  subroutine add_load(self, kind, patch, side, field, error, history, context)
    class(dualdyn_model), intent(inout) :: self
    character(*), intent(in) :: kind
    integer, intent(in) :: patch, side
    procedure(dualdyn_function) :: field
    type(dualdyn_error), intent(out) :: error
    procedure(dualdyn_history), optional :: history
    type(c_ptr), intent(in), optional :: context
    type(c_funptr) :: factor
    factor = c_null_funptr
    if (present(history)) factor = c_funloc(history)
    error%code = dualdyn_model_add_load(self%handle, c_text(kind), patch, side, c_funloc(field), &
        factor, or_null(context), error)
  end subroutine

  subroutine set_initial(self, error, displacement, velocity, context)
    class(dualdyn_model), intent(inout) :: self
    type(dualdyn_error), intent(out) :: error
    procedure(dualdyn_function), optional :: displacement, velocity
    type(c_ptr), intent(in), optional :: context
    type(c_funptr) :: fields(2)
    fields = c_null_funptr
    if (present(displacement)) fields(1) = c_funloc(displacement)
    if (present(velocity)) fields(2) = c_funloc(velocity)
    error%code = dualdyn_model_set_initial(self%handle, fields(1), fields(2), or_null(context), error)
  end subroutine

  subroutine add_probe(self, name, point, error)
    class(dualdyn_model), intent(inout) :: self
    character(*), intent(in) :: name
    real(dp), intent(in) :: point(:)
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_model_add_probe(self%handle, c_text(name), size(point), point, error)
  end subroutine

  subroutine set_number(self, key, number, error)
    class(dualdyn_model), intent(inout) :: self
    character(*), intent(in) :: key
    real(dp), intent(in) :: number
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_model_set_number(self%handle, c_text(key), number, error)
  end subroutine

  subroutine set_text(self, key, text, error)
    class(dualdyn_model), intent(inout) :: self
    character(*), intent(in) :: key, text
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_model_set_text(self%handle, c_text(key), c_text(text), error)
  end subroutine

  ! With mpi_f08, the communicator's MPI_VAL.
  subroutine set_communicator(self, communicator, error)
    class(dualdyn_model), intent(inout) :: self
    integer, intent(in) :: communicator
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_model_set_communicator(self%handle, communicator, error)
  end subroutine

  ! ---- Properties ------------------------------------------------------------------------------

  real(dp) function property(self, key, error)
    class(built), intent(in) :: self
    character(*), intent(in) :: key
    type(dualdyn_error), intent(out) :: error
    property = 0
    error%code = dualdyn_properties_get(self%properties, c_text(key), property, error)
  end function

  subroutine get_block(self, index, block, error)
    class(built), intent(in) :: self
    integer, intent(in) :: index
    type(dualdyn_block), intent(out) :: block
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_properties_block(self%properties, index, block, error)
  end subroutine

  ! ---- The solver ------------------------------------------------------------------------------

  subroutine solver_create(self, model, error)
    class(dualdyn_solver), intent(inout) :: self
    type(dualdyn_model), intent(in) :: model
    type(dualdyn_error), intent(out) :: error
    call self%destroy()
    error%code = dualdyn_solver_create(model%handle, self%handle, error)
    self%properties = dualdyn_solver_properties(self%handle)
  end subroutine

  subroutine solver_destroy(self)
    class(dualdyn_solver), intent(inout) :: self
    call dualdyn_solver_destroy(self%handle)
    self%handle = c_null_ptr
    self%properties = c_null_ptr
  end subroutine

  real(dp) function get(self, key, error)
    class(dualdyn_solver), intent(in) :: self
    character(*), intent(in) :: key
    type(dualdyn_error), intent(out) :: error
    get = 0
    error%code = dualdyn_solver_get(self%handle, c_text(key), get, error)
  end function

  subroutine advance(self, steps, error, observer, context)
    class(dualdyn_solver), intent(inout) :: self
    integer, intent(in) :: steps
    type(dualdyn_error), intent(out) :: error
    procedure(dualdyn_observer), optional :: observer
    type(c_ptr), intent(in), optional :: context
    error%code = dualdyn_solver_advance(self%handle, int(steps, long), observer_or_null(observer), &
        or_null(context), error)
  end subroutine

  subroutine advance_to(self, time, error, observer, context)
    class(dualdyn_solver), intent(inout) :: self
    real(dp), intent(in) :: time
    type(dualdyn_error), intent(out) :: error
    procedure(dualdyn_observer), optional :: observer
    type(c_ptr), intent(in), optional :: context
    error%code = dualdyn_solver_advance_to(self%handle, time, observer_or_null(observer), &
        or_null(context), error)
  end subroutine

  subroutine finish(self, error, observer, context)
    class(dualdyn_solver), intent(inout) :: self
    type(dualdyn_error), intent(out) :: error
    procedure(dualdyn_observer), optional :: observer
    type(c_ptr), intent(in), optional :: context
    error%code = dualdyn_solver_finish(self%handle, observer_or_null(observer), or_null(context), error)
  end subroutine

  subroutine get_sample(self, sample, error)
    class(dualdyn_solver), intent(inout) :: self
    type(dualdyn_sample), intent(out) :: sample
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_solver_sample(self%handle, sample, error)
  end subroutine

  ! The size of whichever are given. If those differ it is -1, which the library refuses on all ranks.
  integer(long) function shared_size(first, second)
    real(dp), intent(in), optional :: first(:), second(:)
    shared_size = 0
    if (present(second)) shared_size = size(second, kind=long)
    if (present(first)) shared_size = size(first, kind=long)
    if (present(first) .and. present(second)) then
      if (shared_size /= size(second, kind=long)) shared_size = -1
    end if
  end function

  ! Then this gives the true reason.
  subroutine explain_sizes(first, second, error)
    real(dp), intent(in), optional :: first(:), second(:)
    type(dualdyn_error), intent(inout) :: error
    type(dualdyn_error) :: reason
    if (.not. (present(first) .and. present(second))) return
    if (differ(size(first, kind=long), size(second, kind=long), reason)) error = reason
  end subroutine

  subroutine get_state(self, error, displacement, velocity)
    class(dualdyn_solver), intent(inout) :: self
    type(dualdyn_error), intent(out) :: error
    real(dp), intent(inout), optional, contiguous :: displacement(:), velocity(:)
    error%code = dualdyn_solver_get_state(self%handle, shared_size(displacement, velocity), &
        displacement, velocity, error)
    call explain_sizes(displacement, velocity, error)
  end subroutine

  subroutine set_state(self, error, displacement, velocity)
    class(dualdyn_solver), intent(inout) :: self
    type(dualdyn_error), intent(out) :: error
    real(dp), intent(in), optional, contiguous :: displacement(:), velocity(:)
    error%code = dualdyn_solver_set_state(self%handle, shared_size(displacement, velocity), &
        displacement, velocity, error)
    call explain_sizes(displacement, velocity, error)
  end subroutine

  subroutine set_forces(self, error, forces, context)
    class(dualdyn_solver), intent(inout) :: self
    type(dualdyn_error), intent(out) :: error
    procedure(dualdyn_forces), optional :: forces
    type(c_ptr), intent(in), optional :: context
    type(c_funptr) :: given
    given = c_null_funptr
    if (present(forces)) given = c_funloc(forces)
    error%code = dualdyn_solver_set_forces(self%handle, given, or_null(context), error)
  end subroutine

  ! ---- The operators ---------------------------------------------------------------------------

  subroutine operators_create(self, model, error)
    class(dualdyn_operators), intent(inout) :: self
    type(dualdyn_model), intent(in) :: model
    type(dualdyn_error), intent(out) :: error
    call self%destroy()
    error%code = dualdyn_operators_create(model%handle, self%handle, error)
    self%properties = dualdyn_operators_properties(self%handle)
  end subroutine

  subroutine operators_destroy(self)
    class(dualdyn_operators), intent(inout) :: self
    call dualdyn_operators_destroy(self%handle)
    self%handle = c_null_ptr
    self%properties = c_null_ptr
  end subroutine

  subroutine add_internal_force(self, scale, displacement, force, error)
    class(dualdyn_operators), intent(inout) :: self
    real(dp), intent(in) :: scale, displacement(:)
    real(dp), intent(inout) :: force(:)
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_operators_add_internal_force(self%handle, scale, &
        shared_size(displacement, force), displacement, force, error)
    call explain_sizes(displacement, force, error)
  end subroutine

  subroutine add_loads(self, scale, time, force, error)
    class(dualdyn_operators), intent(inout) :: self
    real(dp), intent(in) :: scale, time
    real(dp), intent(inout) :: force(:)
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_operators_add_loads(self%handle, scale, time, size(force, kind=long), &
        force, error)
  end subroutine

  subroutine apply_inverse_mass(self, momentum, velocity, error)
    class(dualdyn_operators), intent(inout) :: self
    real(dp), intent(in) :: momentum(:)
    real(dp), intent(inout) :: velocity(:)
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_operators_apply_inverse_mass(self%handle, &
        shared_size(momentum, velocity), momentum, velocity, error)
    call explain_sizes(momentum, velocity, error)
  end subroutine

  subroutine initial_state(self, displacement, momentum, error)
    class(dualdyn_operators), intent(inout) :: self
    real(dp), intent(inout) :: displacement(:), momentum(:)
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_operators_initial_state(self%handle, &
        shared_size(displacement, momentum), displacement, momentum, error)
    call explain_sizes(displacement, momentum, error)
  end subroutine

  ! `values` is by component, of which there are three, and probe.
  subroutine get_probes(self, field, values, error)
    class(dualdyn_operators), intent(inout) :: self
    real(dp), intent(in) :: field(:)
    real(dp), intent(inout) :: values(:, :)
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_operators_probes(self%handle, size(field, kind=long), field, &
        size(values, kind=long), values, error)
  end subroutine

  ! ---- The dual mass alone ---------------------------------------------------------------------

  subroutine mass_create(self, degrees, knot_counts, knots, components, fixed, row_sums, error, &
      reproduction)
    class(dualdyn_dual_mass), intent(inout) :: self
    integer, intent(in) :: degrees(:), knot_counts(:), components, fixed(:)
    real(dp), intent(in) :: knots(:), row_sums(:)
    type(dualdyn_error), intent(out) :: error
    integer, intent(in), optional :: reproduction
    integer :: degree
    if (knots_differ(degrees, knot_counts, knots, error)) return
    if (differ(2*size(degrees, kind=long), size(fixed, kind=long), error)) return
    degree = -1
    if (present(reproduction)) degree = reproduction
    call self%destroy()
    error%code = dualdyn_dual_mass_create(size(degrees), degrees, int(knot_counts, long), knots, &
        components, fixed, degree, size(row_sums, kind=long), row_sums, self%handle, error)
  end subroutine

  subroutine mass_destroy(self)
    class(dualdyn_dual_mass), intent(inout) :: self
    call dualdyn_dual_mass_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  subroutine apply(self, force, acceleration, error)
    class(dualdyn_dual_mass), intent(inout) :: self
    real(dp), intent(in) :: force(:)
    real(dp), intent(inout) :: acceleration(:)
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_dual_mass_apply(self%handle, &
        shared_size(force, acceleration), force, acceleration, error)
    call explain_sizes(force, acceleration, error)
  end subroutine

  subroutine get_diagonal(self, diagonal, error)
    class(dualdyn_dual_mass), intent(in) :: self
    real(dp), intent(inout) :: diagonal(:)
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_dual_mass_diagonal(self%handle, size(diagonal, kind=long), diagonal, error)
  end subroutine

  ! With `entries(-q:q, n)`, entry (i, j) is entries(j - i, i).
  subroutine get_matrix(self, direction, component, entries, error)
    class(dualdyn_dual_mass), intent(in) :: self
    integer, intent(in) :: direction, component
    real(dp), intent(inout) :: entries(:, :)
    type(dualdyn_error), intent(out) :: error
    error%code = dualdyn_dual_mass_matrix(self%handle, direction, component, &
        size(entries, kind=long), entries, error)
  end subroutine
end module
