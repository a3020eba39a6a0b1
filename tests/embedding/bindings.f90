! Calls each procedure of the Fortran module that the example does not. The argument is a case file.
module fields
  use, intrinsic :: iso_c_binding
  use dualdyn
  implicit none
contains
  real(c_double) function ramp(x, component, context) bind(c)
    real(c_double), intent(in) :: x(3)
    integer(c_int), value :: component
    type(c_ptr), value :: context
    ramp = x(1)
  end function

  integer(c_int) function count_levels(sample, context) bind(c)
    type(dualdyn_sample), intent(in) :: sample
    type(c_ptr), value :: context
    integer, pointer :: levels
    call c_f_pointer(context, levels)
    levels = levels + 1
    count_levels = 0
  end function
end module

program bindings
  use fields
  use dualdyn_bindings, only: dualdyn_model_set_number, dualdyn_model_set_text
  implicit none
  integer, parameter :: dp = c_double
  type(dualdyn_model) :: model
  type(dualdyn_solver) :: solver
  type(dualdyn_operators) :: operators
  type(dualdyn_dual_mass) :: mass
  type(dualdyn_block) :: block
  type(dualdyn_error) :: error
  real(dp), parameter :: knots(4) = [0, 0, 1, 1], fine(5) = [0.0_dp, 0.0_dp, 0.5_dp, 1.0_dp, 1.0_dp]
  real(dp) :: u(3), force(3), v(3), other(3), values(3, 1), band(-1:1, 3)
  integer, target :: levels = 0
  character(4096) :: path

  ! A bar of length 2 and two linear elements, with u = x and the body force x.
  call model%create(error)
  call model%add_patch([1], [4], knots, reshape([0.0_dp, 2.0_dp], [1, 2]), error, [1.0_dp, 1.0_dp])
  call model%refine([1], [2], error)
  call model%add_material('wave', 1.0_dp, 3.0_dp, 0.0_dp, error, [0])
  call model%set_initial(error, displacement=ramp)
  call model%add_load('body', 0, 0, ramp, error)
  call model%add_probe('middle', [0.5_dp], error)
  call model%set('scheme.kernel', 'tile', error)
  call expect(error%code == dualdyn_ok, 'the model')
  call expect(dualdyn_model_set_number(handle=model%handle, key='damping.mass' // c_null_char, &
      number=0.0_dp, error=error) == dualdyn_ok, 'a raw call with named arguments')
  call expect(dualdyn_model_set_text(handle=model%handle, key='scheme.mass' // c_null_char, &
      text='dual' // c_null_char, error=error) == dualdyn_ok, 'a raw call with a named text')

  call operators%create(model, error)
  call expect(abs(operators%property('mass', error) - 2) < 1e-12, 'the mass')
  call operators%get_block(0, block, error)
  call expect(block%end(1) == 3 .and. block%knot_counts(1) == 5, 'the block')
  call operators%initial_state(u, force, error)
  call operators%add_internal_force(1.0_dp, u, force, error)
  call expect(all(abs(force - [-3, 0, 3]) < 1e-10), 'the internal force')
  call operators%add_loads(1.0_dp, 0.0_dp, force, error)
  call expect(abs(sum(force) - 2) < 1e-10, 'the load')
  call operators%get_probes(u, values, error)
  call expect(abs(values(1, 1) - 0.5) < 1e-10, 'the probe')
  call operators%apply_inverse_mass(force, v(1:2), error)
  call expect(dualdyn_message(error) == 'an array has 2 entries, but goes with 3', 'a wrong size')
  call operators%apply_inverse_mass(force, v, error)

  call mass%create([1], [5], fine, 1, [0, 0], [0.5_dp, 1.0_dp, 0.5_dp], error)
  call mass%apply(force, other, error)
  call expect(all(abs(other - v) < 1e-10), 'the dual mass')
  call mass%get_diagonal(other, error)
  call mass%get_matrix(0, 0, band, error)
  call expect(abs(other(2)*sum(band(:, 2)*other*force) - v(2)) < 1e-10, 'its factors')

  call model%absorb(0, dualdyn_u1, error)
  call solver%create(model, error)
  call solver%set_state(error, velocity=v)
  call solver%get_state(error, displacement=other)
  call expect(all(abs(other - u) < 1e-12), 'the state')
  call solver%advance(4, error, count_levels, c_loc(levels))
  call expect(levels == 4, 'the observer')
  call solver%destroy()
  call model%destroy()

  call get_command_argument(1, path)
  call model%read_case(path, error, [character(30) :: 'time.end=0.01', 'time.step=1e-4'])
  call solver%create(model, error)
  call solver%finish(error)
  call expect(nint(solver%get('steps', error)) == 100, 'the case')
  call model%set_communicator(0, error)
  call solver%destroy()
  call solver%create(model, error)
  call expect(index(dualdyn_message(error), 'MPI') > 0, 'a communicator without MPI')
  call operators%destroy()
  call mass%destroy()
  call model%destroy()
  call check_job()
contains
  ! A bar of length 2 and stiffness 4 under a unit stress.
  subroutine check_job()
    character, parameter :: nl = new_line('a')
    type(dualdyn_job) :: job
    real(8) :: found(1, 2)
    call job%create(error, text='geometry = {box = [2], degree = 2}' // nl // &
        'material = {density = 1, young = 1}' // nl // 'boundary = {side = "u0", fix = "all"}' // &
        nl // 'load = {side = "u1", traction = 1}')
    call job%override('material.young=4', error)
    call job%set_option('output', 'static_bar', error)
    call job%execute('static', error)
    call expect(index(job%summary(), '"status": "done"') > 0, 'the summary')
    call job%evaluate('displacement', reshape([1d0, 0d0, 0d0, 2d0, 0d0, 0d0], [3, 2]), found, error)
    call expect(all(abs(found(1, :) - [0.25d0, 0.5d0]) < 1d-10), 'the static solution')
    call model%from_job(job, error)
    call job%destroy()
    call solver%create(model, error)
    call expect(nint(solver%property('dofs', error)) == 3, 'the model of a text')
    call solver%destroy()
    call model%destroy()
  end subroutine

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    print *, what, ' is wrong. ', dualdyn_message(error)
    error stop
  end subroutine
end program
