! Small objects of each type that a program can give the solver.
module problems
    use, intrinsic :: iso_fortran_env, only: real64
    use ncp
    implicit none

    ! matrix x + constant, with a dense Jacobian unless `entries` are given.
    type, extends(ncp_differentiable) :: affine
        real(real64), allocatable :: matrix(:, :), constant(:), entries(:)
        integer :: flag = 0
    contains
        procedure :: values => affine_values
        procedure :: jacobian => affine_jacobian
    end type

    ! max(x, 0) - 2, where an inner solver finds the maximum y from 0 <= y complementary to y - x >= 0.
    type, extends(ncp_function) :: nested
        integer :: inner_status = NCP_OK
    contains
        procedure :: values => nested_values
    end type

    ! Unknown 2 is "flow 2". Only row 1 has a name.
    type, extends(ncp_names) :: pipes
        character(8) :: quantity = 'flow', law = 'friction'
    contains
        procedure :: unknown => name_flow
        procedure :: row => name_law
    end type

    type, extends(ncp_monitor) :: stopper
        real(real64), allocatable :: x(:)
        real(real64) :: residual = 0
        integer :: iteration = -1
    contains
        procedure :: observe
    end type

    type, extends(ncp_step_limiter) :: short_moves
        real(real64) :: longest = 0.125
        integer :: step = -1
    contains
        procedure :: limit
    end type

    type, extends(ncp_c_function) :: counted_min
        integer :: calls = 0
    contains
        procedure :: evaluate
    end type

    ! Cramer's rule for two unknowns.
    type, extends(ncp_linear_solver) :: cramer
        integer, allocatable :: row_start(:), column(:)
        real(real64) :: a(2, 2) = 0
    contains
        procedure :: analyze, factor, solve
    end type

contains

    subroutine name_flow(self, index, name)
        class(pipes), intent(inout) :: self
        integer, intent(in) :: index
        character(*), intent(out) :: name
        write (name, '(a, 1x, i0)') trim(self%quantity), index
    end subroutine

    subroutine name_law(self, index, name)
        class(pipes), intent(inout) :: self
        integer, intent(in) :: index
        character(*), intent(out) :: name
        name = ''
        if (index == 1) name = self%law
    end subroutine

    integer function affine_values(self, x, out)
        class(affine), intent(inout) :: self
        real(real64), intent(in) :: x(:)
        real(real64), intent(out) :: out(:)
        out = matmul(self%matrix, x) + self%constant
        affine_values = self%flag
    end function

    integer function affine_jacobian(self, x, out)
        class(affine), intent(inout) :: self
        real(real64), intent(in) :: x(:)
        real(real64), intent(out) :: out(:)
        if (allocated(self%entries)) then
            out = self%entries
        else
            out = reshape(self%matrix, [size(self%constant)*size(x)])
        end if
        affine_jacobian = 0
    end function

    integer function nested_values(self, x, out)
        class(nested), intent(inout) :: self
        real(real64), intent(in) :: x(:)
        real(real64), intent(out) :: out(:)
        type(ncp_solver) :: inner
        type(affine), target :: excess
        excess = affine(reshape([1.0_real64], [1, 1]), -x)
        out = 0
        self%inner_status = inner%create(1, 1)
        if (self%inner_status == NCP_OK) self%inner_status = inner%set_function(NCP_G, excess)
        if (self%inner_status == NCP_OK) self%inner_status = inner%solve(out)
        call inner%destroy()
        out = out - 2
        nested_values = -self%inner_status
    end function

    integer function limit(self, x, next, step)
        class(short_moves), intent(inout) :: self
        real(real64), intent(in) :: x(:)
        real(real64), intent(inout) :: next(:)
        integer, intent(in) :: step
        next = min(max(next, x - self%longest), x + self%longest)
        self%step = step
        limit = 0
    end function

    integer function observe(self, progress)
        class(stopper), intent(inout) :: self
        type(ncp_progress), intent(in) :: progress
        self%x = progress%x
        self%residual = progress%residual
        self%iteration = int(progress%iteration)
        observe = 1
    end function

    real(real64) function evaluate(self, a, b, da, db)
        class(counted_min), intent(inout) :: self
        real(real64), intent(in) :: a, b
        real(real64), intent(out) :: da, db
        self%calls = self%calls + 1
        da = merge(1, 0, a <= b)
        db = 1 - da
        evaluate = min(a, b)
    end function

    integer function analyze(self, row_start, column)
        class(cramer), intent(inout) :: self
        integer, intent(in) :: row_start(:), column(:)
        self%row_start = row_start
        self%column = column
        analyze = 0
    end function

    integer function factor(self, values)
        class(cramer), intent(inout) :: self
        real(real64), intent(in) :: values(:)
        integer :: i, k
        do i = 1, 2
            do k = self%row_start(i), self%row_start(i + 1) - 1
                self%a(i, self%column(k)) = values(k)
            end do
        end do
        factor = 0
    end function

    integer function solve(self, b, x, tolerance, transposed)
        class(cramer), intent(inout) :: self
        real(real64), intent(in) :: b(:), tolerance
        real(real64), intent(out) :: x(:)
        logical, intent(in) :: transposed
        real(real64) :: a(2, 2)
        a = merge(transpose(self%a), self%a, transposed)
        x = [b(1)*a(2, 2) - a(1, 2)*b(2), a(1, 1)*b(2) - b(1)*a(2, 1)]/(a(1, 1)*a(2, 2) - a(1, 2)*a(2, 1))
        solve = merge(0, -1, tolerance >= 0)
    end function
end module
