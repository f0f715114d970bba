! libncp for Fortran 2008. solver%name(...) is ncp_name(solver, ...) of <ncp/ncp.h>, which documents it, with
! Fortran's strings, indices from 1, optional arguments in place of NULL, and checks of the arrays' sizes.
module ncp
    use ncp_c
    use ncp_callbacks
    implicit none
    private
    public :: ncp_function, ncp_differentiable, ncp_progress, ncp_monitor, ncp_c_function, ncp_linear_solver
    public :: ncp_step_limiter, ncp_names, ncp_status_name, ncp_version

    integer, parameter, public :: NCP_H = 0, NCP_F = 1, NCP_G = 2
    integer, parameter, public :: NCP_AT_LOWER = -1, NCP_BETWEEN = 0, NCP_AT_UPPER = 1
    integer, parameter, public :: NCP_OK = 0, NCP_BAD_INPUT = 1, NCP_NO_MEMORY = 2, NCP_STOPPED = 3, NCP_DOMAIN = 4, &
        NCP_ITERATION_LIMIT = 5, NCP_TIME_LIMIT = 6, NCP_SINGULAR = 7, NCP_CYCLE = 8, NCP_STALLED = 9, &
        NCP_ROUNDOFF = 10, NCP_BAD_JACOBIAN = 11, NCP_DEGENERATE = 12, NCP_UNCHECKED = 13

    type, public :: ncp_stats
        integer(c_int64_t) :: iterations = 0, factorizations = 0
        real(c_double) :: residual = huge(0.0_c_double)
        integer(c_int64_t) :: worst_row = -1, evaluations = 0, difference_evaluations = 0, jacobians = 0
        integer(c_int64_t) :: linear_iterations = 0, linear_unknowns = 0, reductions = 0
        real(c_double) :: seconds = 0, callback_seconds = 0, linear_seconds = 0
        character(32) :: method = '', linear_solver = ''
        real(c_double) :: error_estimate = huge(0.0_c_double)
        logical :: cause_is_local = .false.
    end type

    ! A handle: a copy refers to the same solver, and destroy() frees it.
    type, public :: ncp_solver
        private
        type(c_ptr) :: handle = c_null_ptr
        type(bindings), pointer :: bound => null()
        integer :: unknowns = 0, equations = 0, pairs = 0
        character(100) :: refusal = '' ! why this module refused the latest call
    contains
        procedure :: create, destroy, set_function, set_pattern_csr, set_pattern_triplets, set_bounds, set_scales
        procedure :: set_affine, set_names, set_option, solve, message, get_stats, get_values, get_active_set
        procedure :: set_monitor, set_log, check_jacobians, sensitivity, adjoint, set_c_function, set_linear_solver
        procedure :: set_step_limiter
    end type

contains

    ! ---- Checks: a call starts with begin(), states what it requires, and goes on unless refused() ----

    subroutine begin(self, part)
        type(ncp_solver), intent(inout) :: self
        integer, intent(in), optional :: part
        self%refusal = ''
        if (.not. c_associated(self%handle)) self%refusal = 'The solver has not been created.'
        if (.not. present(part)) return
        if (part < NCP_H .or. part > NCP_G) self%refusal = 'The part must be NCP_H, NCP_F or NCP_G.'
    end subroutine

    subroutine require_size(self, name, found, needed)
        type(ncp_solver), intent(inout) :: self
        character(*), intent(in) :: name
        integer, intent(in) :: found, needed
        if (found /= needed .and. self%refusal == '') &
            write (self%refusal, '(3a, i0, a, i0, a)') 'The array ', name, ' has ', found, ' entries, not ', needed, '.'
    end subroutine

    subroutine require_array(self, name, array, needed)
        type(ncp_solver), intent(inout) :: self
        character(*), intent(in) :: name
        real(c_double), intent(in), optional :: array(:)
        integer, intent(in) :: needed
        if (present(array)) call require_size(self, name, size(array), needed)
    end subroutine

    subroutine require_parts(self, prefix, h, f, g)
        type(ncp_solver), intent(inout) :: self
        character(*), intent(in) :: prefix
        real(c_double), intent(in), optional :: h(:), f(:), g(:)
        call require_array(self, prefix//'h', h, self%equations)
        call require_array(self, prefix//'f', f, self%pairs)
        call require_array(self, prefix//'g', g, self%pairs)
    end subroutine

    pure logical function refused(self)
        type(ncp_solver), intent(in) :: self
        refused = self%refusal /= ''
    end function

    pure integer function rows_of(self, part)
        type(ncp_solver), intent(in) :: self
        integer, intent(in) :: part
        rows_of = merge(self%equations, self%pairs, part == NCP_H)
    end function

    ! ---- 1. Describe the problem ----

    integer function create(self, unknowns, pairs) result(status)
        class(ncp_solver), intent(inout) :: self
        integer, intent(in) :: unknowns, pairs
        integer :: part, failure
        call self%destroy()
        status = c_create(self%handle, int(unknowns, c_int64_t), int(pairs, c_int64_t))
        if (status /= NCP_OK) return
        allocate (self%bound, stat=failure)
        if (failure /= 0) then
            call self%destroy()
            self%refusal = 'There is not enough memory for a solver.'
            status = NCP_NO_MEMORY
            return
        end if
        self%unknowns = unknowns
        self%equations = unknowns - pairs
        self%pairs = pairs
        self%bound%unknowns = unknowns
        self%bound%part%unknowns = unknowns
        self%bound%part%rows = [(rows_of(self, part), part=NCP_H, NCP_G)]
        status = self%set_option('index_base', '1')
    end function

    subroutine destroy(self)
        class(ncp_solver), intent(inout) :: self
        call c_destroy(self%handle)
        if (associated(self%bound)) deallocate (self%bound)
        self%handle = c_null_ptr
        self%refusal = ''
    end subroutine

    ! The solver keeps a pointer to `object`, here and below: give it the TARGET attribute.
    integer function set_function(self, part, object) result(status)
        class(ncp_solver), intent(inout) :: self
        integer, intent(in) :: part
        class(ncp_function), intent(inout), target :: object
        type(c_funptr) :: jacobian
        call begin(self, part)
        status = NCP_BAD_INPUT
        if (refused(self)) return
        jacobian = c_null_funptr
        select type (object)
        class is (ncp_differentiable)
            jacobian = c_funloc(call_jacobian)
        end select
        status = c_set_function(self%handle, part, c_funloc(call_values), jacobian, c_loc(self%bound%part(part)))
        if (status == NCP_OK) self%bound%part(part)%object => object
    end function

    integer function set_pattern_csr(self, part, row_start, column) result(status)
        class(ncp_solver), intent(inout) :: self
        integer, intent(in) :: part, row_start(:), column(:)
        call begin(self, part)
        call require_size(self, 'row_start', size(row_start), rows_of(self, part) + 1)
        if (.not. refused(self)) &
            call require_size(self, 'column', size(column), row_start(size(row_start)) - row_start(1))
        status = NCP_BAD_INPUT
        if (refused(self)) return
        status = c_set_pattern_csr(self%handle, part, int(row_start, c_int64_t), int(column, c_int64_t))
        if (status == NCP_OK) self%bound%part(part)%entries = size(column)
    end function

    integer function set_pattern_triplets(self, part, row, column) result(status)
        class(ncp_solver), intent(inout) :: self
        integer, intent(in) :: part, row(:), column(:)
        call begin(self, part)
        call require_size(self, 'column', size(column), size(row))
        status = NCP_BAD_INPUT
        if (refused(self)) return
        status = c_set_pattern_triplets(self%handle, part, size(row, kind=c_int64_t), int(row, c_int64_t), &
                                        int(column, c_int64_t))
        if (status == NCP_OK) self%bound%part(part)%entries = size(column)
    end function

    ! Without a pattern the entries go column by column, so [matrix] will do.
    integer function set_affine(self, part, entries, constant) result(status)
        class(ncp_solver), intent(inout) :: self
        integer, intent(in) :: part
        real(c_double), intent(in), optional, contiguous, target :: entries(:), constant(:)
        call begin(self, part)
        call require_array(self, 'constant', constant, rows_of(self, part))
        status = NCP_BAD_INPUT
        if (refused(self)) return
        if (present(entries) .and. self%bound%part(part)%entries == NO_PATTERN) then
            status = set_dense_affine(self, part, entries, address(constant))
            return
        end if
        call require_array(self, 'entries', entries, self%bound%part(part)%entries)
        if (.not. refused(self)) status = c_set_affine(self%handle, part, address(entries), address(constant))
    end function

    integer function set_dense_affine(self, part, by_columns, constant) result(status)
        type(ncp_solver), intent(inout) :: self
        integer, intent(in) :: part
        real(c_double), intent(in) :: by_columns(:)
        type(c_ptr), intent(in) :: constant
        real(c_double), allocatable, target :: by_rows(:)
        integer(c_int64_t) :: needed
        integer :: failure
        needed = int(rows_of(self, part), c_int64_t)*self%unknowns
        call require_size(self, 'entries', size(by_columns), int(min(needed, int(huge(0), c_int64_t))))
        status = NCP_BAD_INPUT
        if (refused(self)) return
        allocate (by_rows(needed), stat=failure)
        status = NCP_NO_MEMORY
        if (failure /= 0) self%refusal = 'There is not enough memory for the entries.'
        if (refused(self)) return
        call transpose_entries(by_columns, rows_of(self, part), self%unknowns, by_rows)
        status = c_set_affine(self%handle, part, address(by_rows), constant)
    end function

    integer function set_bounds(self, lower, upper) result(status)
        class(ncp_solver), intent(inout) :: self
        real(c_double), intent(in), optional, contiguous, target :: lower(:), upper(:)
        call begin(self)
        call require_array(self, 'lower', lower, self%pairs)
        call require_array(self, 'upper', upper, self%pairs)
        status = NCP_BAD_INPUT
        if (.not. refused(self)) status = c_set_bounds(self%handle, address(lower), address(upper))
    end function

    integer function set_scales(self, unknowns, h, f, g) result(status)
        class(ncp_solver), intent(inout) :: self
        real(c_double), intent(in), optional, contiguous, target :: unknowns(:), h(:), f(:), g(:)
        call begin(self)
        call require_array(self, 'unknowns', unknowns, self%unknowns)
        call require_parts(self, '', h, f, g)
        status = NCP_BAD_INPUT
        if (.not. refused(self)) &
            status = c_set_scales(self%handle, address(unknowns), address(h), address(f), address(g))
    end function

    integer function set_names(self, object) result(status)
        class(ncp_solver), intent(inout) :: self
        class(ncp_names), intent(inout), optional, target :: object
        call begin(self)
        status = NCP_BAD_INPUT
        if (refused(self)) return
        status = c_set_names(self%handle, merge(c_funloc(name_unknown), c_null_funptr, present(object)), &
                             merge(c_funloc(name_row), c_null_funptr, present(object)), c_loc(self%bound))
        if (status == NCP_OK .and. present(object)) self%bound%names => object
    end function

    integer function set_option(self, name, value) result(status)
        class(ncp_solver), intent(inout) :: self
        character(*), intent(in) :: name, value
        call begin(self)
        status = NCP_BAD_INPUT
        if (.not. refused(self)) &
            status = c_set_option(self%handle, trim(adjustl(name))//c_null_char, trim(adjustl(value))//c_null_char)
    end function

    ! ---- 2. Solve ----

    recursive integer function solve(self, x) result(status)
        class(ncp_solver), intent(inout) :: self
        real(c_double), intent(inout) :: x(:)
        call begin(self)
        call require_array(self, 'x', x, self%unknowns)
        status = NCP_BAD_INPUT
        if (refused(self)) return
        status = c_solve(self%handle, x)
        self%refusal = '' ! a monitor may have left one
    end function

    function message(self) result(text)
        class(ncp_solver), intent(in) :: self
        character(:), allocatable :: text
        text = trim(self%refusal)
        if (.not. refused(self)) call copy_string(c_message(self%handle), text)
    end function

    function ncp_status_name(status) result(text)
        integer, intent(in) :: status
        character(:), allocatable :: text
        call copy_string(c_status_name(status), text)
    end function

    type(ncp_stats) function get_stats(self) result(stats)
        class(ncp_solver), intent(in) :: self
        type(c_stats), pointer :: c
        character(:), allocatable :: method, linear_solver
        stats = ncp_stats()
        if (.not. c_associated(self%handle)) return
        call c_f_pointer(c_get_stats(self%handle), c)
        call copy_string(c%method, method)
        call copy_string(c%linear_solver, linear_solver)
        stats = ncp_stats(c%iterations, c%factorizations, c%residual, c%worst_row, c%evaluations, &
                          c%difference_evaluations, c%jacobians, c%linear_iterations, c%linear_unknowns, &
                          c%reductions, c%seconds, c%callback_seconds, c%linear_seconds)
        stats%method = method
        stats%linear_solver = linear_solver
        stats%error_estimate = c%error_estimate
        stats%cause_is_local = c%cause_is_local /= 0
    end function

    integer function get_values(self, part, values) result(status)
        class(ncp_solver), intent(inout) :: self
        integer, intent(in) :: part
        real(c_double), intent(out) :: values(:)
        call begin(self, part)
        call require_size(self, 'values', size(values), rows_of(self, part))
        status = NCP_BAD_INPUT
        if (.not. refused(self)) status = c_get_values(self%handle, part, values)
    end function

    integer function get_active_set(self, sides) result(status)
        class(ncp_solver), intent(inout) :: self
        integer(c_int), intent(out) :: sides(:)
        call begin(self)
        call require_size(self, 'sides', size(sides), self%pairs)
        status = NCP_BAD_INPUT
        if (.not. refused(self)) status = c_get_active_set(self%handle, sides)
    end function

    ! ---- 3. Watch and check ----

    integer function set_monitor(self, object) result(status)
        class(ncp_solver), intent(inout) :: self
        class(ncp_monitor), intent(inout), optional, target :: object
        call begin(self)
        status = NCP_BAD_INPUT
        if (refused(self)) return
        status = c_set_monitor(self%handle, merge(c_funloc(call_monitor), c_null_funptr, present(object)), &
                               c_loc(self%bound))
        if (status == NCP_OK .and. present(object)) self%bound%monitor => object
    end function

    ! Writes the log to a unit that is open for formatted output.
    integer function set_log(self, unit) result(status)
        class(ncp_solver), intent(inout) :: self
        integer, intent(in), optional :: unit
        call begin(self)
        status = NCP_BAD_INPUT
        if (refused(self)) return
        status = c_set_log(self%handle, merge(c_funloc(write_line), c_null_funptr, present(unit)), c_loc(self%bound))
        if (status == NCP_OK .and. present(unit)) self%bound%log_unit = unit
    end function

    recursive integer function check_jacobians(self, x) result(status)
        class(ncp_solver), intent(inout) :: self
        real(c_double), intent(in) :: x(:)
        call begin(self)
        call require_array(self, 'x', x, self%unknowns)
        status = NCP_BAD_INPUT
        if (.not. refused(self)) status = c_check_jacobians(self%handle, x)
    end function

    ! ---- 4. Differentiate the solution ----

    recursive integer function sensitivity(self, dh, df, dg, dx) result(status)
        class(ncp_solver), intent(inout) :: self
        real(c_double), intent(in), optional, contiguous, target :: dh(:), df(:), dg(:)
        real(c_double), intent(out) :: dx(:)
        call begin(self)
        call require_parts(self, 'd', dh, df, dg)
        call require_size(self, 'dx', size(dx), self%unknowns)
        status = NCP_BAD_INPUT
        if (.not. refused(self)) status = c_sensitivity(self%handle, address(dh), address(df), address(dg), dx)
    end function

    recursive integer function adjoint(self, gradient, wh, wf, wg) result(status)
        class(ncp_solver), intent(inout) :: self
        real(c_double), intent(in) :: gradient(:)
        real(c_double), intent(out), optional, contiguous, target :: wh(:), wf(:), wg(:)
        call begin(self)
        call require_array(self, 'gradient', gradient, self%unknowns)
        call require_parts(self, 'w', wh, wf, wg)
        status = NCP_BAD_INPUT
        if (.not. refused(self)) status = c_adjoint(self%handle, gradient, address(wh), address(wf), address(wg))
    end function

    ! ---- 5. Bring your own parts ----

    integer function set_c_function(self, object) result(status)
        class(ncp_solver), intent(inout) :: self
        class(ncp_c_function), intent(inout), optional, target :: object
        type(c_c_function), target :: description
        class(ncp_c_function), pointer :: previous
        call begin(self)
        status = NCP_BAD_INPUT
        if (refused(self)) return
        description = c_c_function(c_sizeof(description), c_funloc(call_c_function), c_loc(self%bound))
        previous => self%bound%c_function
        if (present(object)) self%bound%c_function => object ! the library tries it at once
        status = c_set_c_function(self%handle, merge(c_loc(description), c_null_ptr, present(object)))
        if (status /= NCP_OK) self%bound%c_function => previous
    end function

    integer function set_step_limiter(self, object) result(status)
        class(ncp_solver), intent(inout) :: self
        class(ncp_step_limiter), intent(inout), optional, target :: object
        call begin(self)
        status = NCP_BAD_INPUT
        if (refused(self)) return
        status = c_set_step_limiter(self%handle, merge(c_funloc(call_step_limiter), c_null_funptr, present(object)), &
                                    c_loc(self%bound))
        if (status == NCP_OK .and. present(object)) self%bound%step_limiter => object
    end function

    integer function set_linear_solver(self, object) result(status)
        class(ncp_solver), intent(inout) :: self
        class(ncp_linear_solver), intent(inout), optional, target :: object
        type(c_linear_solver), target :: description
        call begin(self)
        status = NCP_BAD_INPUT
        if (refused(self)) return
        description = c_linear_solver(c_sizeof(description), c_funloc(call_analyze), c_funloc(call_factor), &
                                      c_funloc(call_solve), c_loc(self%bound))
        status = c_set_linear_solver(self%handle, merge(c_loc(description), c_null_ptr, present(object)))
        if (status == NCP_OK .and. present(object)) self%bound%linear_solver => object
    end function

    function ncp_version() result(text)
        character(:), allocatable :: text
        call copy_string(c_version(), text)
    end function
end module
