! The types that a program extends to give the solver its own code, and the C callbacks that reach them.
module ncp_callbacks
    use ncp_c
    implicit none

    ! H, F or G, with its Jacobian by finite differences.
    type, abstract :: ncp_function
    contains
        procedure(values_interface), deferred :: values
    end type

    ! H, F or G with its own Jacobian: entries in the pattern's order or, without a pattern, column by column.
    type, abstract, extends(ncp_function) :: ncp_differentiable
    contains
        procedure(jacobian_interface), deferred :: jacobian
    end type

    ! The names of the unknowns and rows, both numbered from 1. A blank name is none.
    type, abstract :: ncp_names
    contains
        procedure(name_interface), deferred :: unknown, row
    end type

    type :: ncp_progress
        integer(c_int64_t) :: iteration, active_changes
        real(c_double), pointer :: x(:)
        real(c_double) :: residual, step
        character(:), allocatable :: method
    end type

    type, abstract :: ncp_monitor
    contains
        procedure(observe_interface), deferred :: observe
    end type

    type, abstract :: ncp_step_limiter
    contains
        procedure(limit_interface), deferred :: limit
    end type

    type, abstract :: ncp_c_function
    contains
        procedure(evaluate_interface), deferred :: evaluate
    end type

    ! The matrix comes in compressed rows, numbered from 1.
    type, abstract :: ncp_linear_solver
    contains
        procedure(analyze_interface), deferred :: analyze
        procedure(factor_interface), deferred :: factor
        procedure(solve_interface), deferred :: solve
    end type

    ! The integer results are those of the C callbacks: 0, positive to try another step, negative to stop.
    abstract interface
        integer function values_interface(self, x, out)
            import
            class(ncp_function), intent(inout) :: self
            real(c_double), intent(in) :: x(:)
            real(c_double), intent(out) :: out(:)
        end function
        integer function jacobian_interface(self, x, out)
            import
            class(ncp_differentiable), intent(inout) :: self
            real(c_double), intent(in) :: x(:)
            real(c_double), intent(out) :: out(:)
        end function
        subroutine name_interface(self, index, name)
            import
            class(ncp_names), intent(inout) :: self
            integer, intent(in) :: index
            character(*), intent(out) :: name
        end subroutine
        integer function observe_interface(self, progress)
            import
            class(ncp_monitor), intent(inout) :: self
            type(ncp_progress), intent(in) :: progress
        end function
        integer function limit_interface(self, x, next, step)
            import
            class(ncp_step_limiter), intent(inout) :: self
            real(c_double), intent(in) :: x(:)
            real(c_double), intent(inout) :: next(:)
            integer, intent(in) :: step
        end function
        real(c_double) function evaluate_interface(self, a, b, da, db)
            import
            class(ncp_c_function), intent(inout) :: self
            real(c_double), intent(in) :: a, b
            real(c_double), intent(out) :: da, db
        end function
        integer function analyze_interface(self, row_start, column)
            import
            class(ncp_linear_solver), intent(inout) :: self
            integer, intent(in) :: row_start(:), column(:)
        end function
        integer function factor_interface(self, values)
            import
            class(ncp_linear_solver), intent(inout) :: self
            real(c_double), intent(in) :: values(:)
        end function
        integer function solve_interface(self, b, x, tolerance, transposed)
            import
            class(ncp_linear_solver), intent(inout) :: self
            real(c_double), intent(in) :: b(:), tolerance
            real(c_double), intent(out) :: x(:)
            logical, intent(in) :: transposed
        end function
    end interface

    integer, parameter :: NO_PATTERN = -1

    ! The `user` pointer of a part's callbacks.
    type :: part_binding
        class(ncp_function), pointer :: object => null()
        integer :: unknowns = 0, rows = 0, entries = NO_PATTERN
    end type

    ! The `user` pointer of all the other callbacks.
    type :: bindings
        type(part_binding) :: part(0:2)
        integer :: unknowns = 0, log_unit = 0, matrix_entries = 0
        class(ncp_names), pointer :: names => null()
        class(ncp_monitor), pointer :: monitor => null()
        class(ncp_step_limiter), pointer :: step_limiter => null()
        class(ncp_c_function), pointer :: c_function => null()
        class(ncp_linear_solver), pointer :: linear_solver => null()
    end type

contains

    ! These are recursive so that a callback may run another solver, and have no name in C.

    recursive integer(c_int) function call_values(x, out, user) result(flag) bind(c, name='')
        real(c_double), intent(in) :: x(*)
        real(c_double), intent(out) :: out(*)
        type(c_ptr), value :: user
        type(part_binding), pointer :: part
        call c_f_pointer(user, part)
        flag = part%object%values(x(:part%unknowns), out(:part%rows))
    end function

    recursive integer(c_int) function call_jacobian(x, out, user) result(flag) bind(c, name='')
        real(c_double), intent(in) :: x(*)
        real(c_double), intent(out) :: out(*)
        type(c_ptr), value :: user
        type(part_binding), pointer :: part
        call c_f_pointer(user, part)
        flag = -1
        select type (object => part%object)
        class is (ncp_differentiable)
            if (part%entries == NO_PATTERN) then
                flag = dense_jacobian(object, x(:part%unknowns), part%rows, out)
            else
                flag = object%jacobian(x(:part%unknowns), out(:part%entries))
            end if
        end select
    end function

    ! The program writes column by column, and the library reads row by row.
    pure subroutine transpose_entries(by_columns, rows, columns, by_rows)
        integer, intent(in) :: rows, columns
        real(c_double), intent(in) :: by_columns(rows, columns)
        real(c_double), intent(out) :: by_rows(columns, rows)
        by_rows = transpose(by_columns)
    end subroutine

    recursive integer function dense_jacobian(object, x, rows, by_rows) result(flag)
        class(ncp_differentiable), intent(inout) :: object
        real(c_double), intent(in) :: x(:)
        integer, intent(in) :: rows
        real(c_double), intent(out) :: by_rows(size(x), rows)
        real(c_double), allocatable :: by_columns(:)
        integer :: failure
        flag = -1
        allocate (by_columns(size(by_rows, kind=c_int64_t)), stat=failure)
        if (failure == 0) flag = object%jacobian(x, by_columns)
        if (flag == 0) call transpose_entries(by_columns, rows, size(x), by_rows)
    end function

    recursive subroutine name_unknown(index, name, room, user) bind(c, name='')
        integer(c_int64_t), value :: index
        integer(c_size_t), value :: room
        character(kind=c_char), intent(out) :: name(room)
        type(c_ptr), value :: user
        call write_name(user, .false., int(index) + 1, name)
    end subroutine

    recursive subroutine name_row(index, name, room, user) bind(c, name='')
        integer(c_int64_t), value :: index
        integer(c_size_t), value :: room
        character(kind=c_char), intent(out) :: name(room)
        type(c_ptr), value :: user
        call write_name(user, .true., int(index) + 1, name)
    end subroutine

    recursive subroutine write_name(user, of_row, index, name)
        type(c_ptr), intent(in) :: user
        logical, intent(in) :: of_row
        integer, intent(in) :: index
        character(kind=c_char), intent(out) :: name(:)
        type(bindings), pointer :: bound
        character(size(name) - 1) :: text
        call c_f_pointer(user, bound)
        text = ''
        if (of_row) then
            call bound%names%row(index, text)
        else
            call bound%names%unknown(index, text)
        end if
        name(:len_trim(text) + 1) = transfer(trim(text)//c_null_char, name)
    end subroutine

    recursive integer(c_int) function call_monitor(given, user) result(flag) bind(c, name='')
        type(c_progress), intent(in) :: given
        type(c_ptr), value :: user
        type(bindings), pointer :: bound
        type(ncp_progress) :: progress
        call c_f_pointer(user, bound)
        progress = ncp_progress(given%iteration, given%active_changes, null(), given%residual, given%step)
        call c_f_pointer(given%x, progress%x, [bound%unknowns])
        call copy_string(given%method, progress%method)
        flag = bound%monitor%observe(progress)
    end function

    recursive integer(c_int) function call_step_limiter(x, next, step, user) result(flag) bind(c, name='')
        real(c_double), intent(in) :: x(*)
        real(c_double), intent(inout) :: next(*)
        integer(c_int64_t), value :: step
        type(c_ptr), value :: user
        type(bindings), pointer :: bound
        call c_f_pointer(user, bound)
        flag = bound%step_limiter%limit(x(:bound%unknowns), next(:bound%unknowns), int(step))
    end function

    recursive subroutine write_line(line, user) bind(c, name='')
        type(c_ptr), value :: line, user
        type(bindings), pointer :: bound
        character(:), allocatable :: text
        integer :: ignored
        call c_f_pointer(user, bound)
        call copy_string(line, text)
        write (bound%log_unit, '(a)', iostat=ignored) text
    end subroutine

    recursive real(c_double) function call_c_function(a, b, da, db, user) result(phi) bind(c, name='')
        real(c_double), value :: a, b
        real(c_double), intent(out) :: da, db
        type(c_ptr), value :: user
        type(bindings), pointer :: bound
        call c_f_pointer(user, bound)
        phi = bound%c_function%evaluate(a, b, da, db)
    end function

    recursive integer(c_int) function call_analyze(rows, row_start, column, user) result(flag) bind(c, name='')
        integer(c_int64_t), value :: rows
        integer(c_int64_t), intent(in) :: row_start(rows + 1), column(*)
        type(c_ptr), value :: user
        type(bindings), pointer :: bound
        call c_f_pointer(user, bound)
        flag = -1
        if (row_start(rows + 1) >= huge(0)) return
        bound%matrix_entries = int(row_start(rows + 1))
        flag = bound%linear_solver%analyze(int(row_start) + 1, int(column(:bound%matrix_entries)) + 1)
    end function

    recursive integer(c_int) function call_factor(values, user) result(flag) bind(c, name='')
        real(c_double), intent(in) :: values(*)
        type(c_ptr), value :: user
        type(bindings), pointer :: bound
        call c_f_pointer(user, bound)
        flag = bound%linear_solver%factor(values(:bound%matrix_entries))
    end function

    recursive integer(c_int) function call_solve(b, x, tolerance, transposed, user) result(flag) bind(c, name='')
        real(c_double), intent(in) :: b(*)
        real(c_double), intent(out) :: x(*)
        real(c_double), value :: tolerance
        integer(c_int), value :: transposed
        type(c_ptr), value :: user
        type(bindings), pointer :: bound
        call c_f_pointer(user, bound)
        flag = bound%linear_solver%solve(b(:bound%unknowns), x(:bound%unknowns), tolerance, transposed /= 0)
    end function
end module
