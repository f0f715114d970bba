! Oxygen diffuses into tissue that consumes it at a constant rate, wherever any is left:
!
!     0 <= c  complementary to  consumption - c'' >= 0,    c = 1 at the surface and 0 at depth 1.
!
! Shows the Fortran module: a function with its own data and Jacobian, and a pattern numbered from 1.
module tissue_model
    use, intrinsic :: iso_fortran_env, only: real64
    use ncp, only: ncp_differentiable
    implicit none

    type, extends(ncp_differentiable) :: tissue
        real(real64) :: consumption, spacing
    contains
        procedure :: values => deficit
        procedure :: jacobian => deficit_jacobian
    end type

contains

    integer function deficit(self, x, out)
        class(tissue), intent(inout) :: self
        real(real64), intent(in) :: x(:)
        real(real64), intent(out) :: out(:)
        out = self%consumption - (eoshift(x, -1, boundary=1.0_real64) - 2*x + eoshift(x, 1))/self%spacing**2
        deficit = 0
    end function

    ! In the pattern's order: the diagonal, then the entries beside it.
    integer function deficit_jacobian(self, x, out)
        class(tissue), intent(inout) :: self
        real(real64), intent(in) :: x(:)
        real(real64), intent(out) :: out(:)
        out(:size(x)) = 2/self%spacing**2
        out(size(x) + 1:) = -1/self%spacing**2
        deficit_jacobian = 0
    end function
end module

program oxygen
    use ncp
    use tissue_model
    implicit none
    integer, parameter :: n = 199
    type(tissue), target :: model = tissue(consumption=7, spacing=1.0_real64/(n + 1))
    type(ncp_solver) :: solver
    real(real64) :: c(n) = 0, depth, error
    integer :: i, status

    status = solver%create(unknowns=n, pairs=n)
    if (status == NCP_OK) status = solver%set_function(NCP_G, model)
    if (status == NCP_OK) status = solver%set_pattern_triplets(NCP_G, &
        row=[(i, i=1, n), (i, i=2, n), (i, i=1, n - 1)], column=[(i, i=1, n), (i, i=1, n - 1), (i, i=2, n)])
    if (status == NCP_OK) status = solver%set_option('tolerance', '1e-9')
    if (status == NCP_OK) status = solver%solve(c)
    if (status /= NCP_OK) print '(a)', solver%message()
    call solver%destroy()

    ! The profile is a parabola that touches zero at this depth.
    depth = sqrt(2/model%consumption)
    error = maxval(abs(c - [(max(1 - i*model%spacing/depth, 0.0_real64)**2, i=1, n)]))
    print '(a, f6.4, a, es8.1)', 'oxygen reaches a depth of ', depth, '; largest error', error
    if (status /= NCP_OK .or. error > model%spacing**2) error stop 1
end program
