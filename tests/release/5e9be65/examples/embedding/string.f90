! The solver inside a Fortran host: a string, whose middle the host pulls with a spring.
module host
  use, intrinsic :: iso_c_binding
  implicit none
  real(c_double), parameter :: spring = 4, anchor = 0.1_c_double
contains
  ! A quadratic basis of 16 elements has the functions 9 and 10 at the middle, each with 1/2.
  integer(c_int) function pull(time, size, u, v, force, context) bind(c)
    real(c_double), value :: time
    integer(c_int64_t), value :: size
    real(c_double), intent(in) :: u(size), v(size)
    real(c_double), intent(inout) :: force(size)
    type(c_ptr), value :: context
    force(9:10) = force(9:10) + spring*(anchor - sum(u(9:10))/2)/2
    pull = 0
  end function
end module

program string
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use dualdyn
  use host
  implicit none
  type(dualdyn_model) :: model
  type(dualdyn_solver) :: solver
  type(dualdyn_sample) :: sample
  type(dualdyn_error) :: error
  real(dp) :: probes(3, 3, 1), exact

  call model%create(error); call check
  call model%add_box([1.0_dp], error); call check
  call model%refine([2], [16], error); call check
  call model%add_material('wave', 1.0_dp, 1.0_dp, 0.0_dp, error); call check
  call model%fix(0, dualdyn_u0, dualdyn_all, error); call check
  call model%fix(0, dualdyn_u1, dualdyn_all, error); call check
  call model%add_probe('quarter', [0.25_dp], error); call check
  call model%set('damping.mass', 6.0_dp, error); call check

  call solver%create(model, error); call check
  call solver%set_forces(error, pull); call check
  call solver%advance_to(6.0_dp, error); call check
  call solver%get_sample(sample, error); call check
  probes = dualdyn_probes(sample)

  ! At rest. The string resists with a stiffness of 4, and is straight on each side.
  exact = anchor*spring/(spring + 4)/2
  print '(a, f8.5, a, f8.5)', 'u =', probes(1, 1, 1), ', exactly', exact
  call solver%destroy()
  call model%destroy()
  if (abs(probes(1, 1, 1)/exact - 1) > 0.02) error stop
contains
  subroutine check
    if (error%code == dualdyn_ok) return
    print '(a)', dualdyn_message(error)
    error stop
  end subroutine
end program
