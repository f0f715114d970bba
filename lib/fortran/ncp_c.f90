! <ncp/ncp.h> as Fortran sees it. Programs use the module ncp, which is built on this one.
module ncp_c
    use, intrinsic :: iso_c_binding
    implicit none

    type, bind(c) :: c_stats
        integer(c_int64_t) :: iterations, factorizations
        real(c_double) :: residual
        integer(c_int64_t) :: worst_row, evaluations, difference_evaluations, jacobians, linear_iterations
        integer(c_int64_t) :: linear_unknowns, reductions
        real(c_double) :: seconds, callback_seconds, linear_seconds
        type(c_ptr) :: method, linear_solver
        real(c_double) :: error_estimate
        integer(c_int) :: cause_is_local
    end type

    type, bind(c) :: c_progress
        integer(c_int64_t) :: iteration
        type(c_ptr) :: x
        real(c_double) :: residual, step
        integer(c_int64_t) :: active_changes
        type(c_ptr) :: method
    end type

    type, bind(c) :: c_c_function
        integer(c_size_t) :: size
        type(c_funptr) :: evaluate
        type(c_ptr) :: user
    end type

    type, bind(c) :: c_linear_solver
        integer(c_size_t) :: size
        type(c_funptr) :: analyze, factor, solve
        type(c_ptr) :: user
    end type

    ! An array that may be NULL is passed as a c_ptr.
    interface
        integer(c_int) function c_create(solver, unknowns, pairs) bind(c, name='ncp_create')
            import
            type(c_ptr), intent(out) :: solver
            integer(c_int64_t), value :: unknowns, pairs
        end function
        subroutine c_destroy(solver) bind(c, name='ncp_destroy')
            import
            type(c_ptr), value :: solver
        end subroutine
        integer(c_int) function c_set_function(solver, part, values, jacobian, user) bind(c, name='ncp_set_function')
            import
            type(c_ptr), value :: solver, user
            integer(c_int), value :: part
            type(c_funptr), value :: values, jacobian
        end function
        integer(c_int) function c_set_pattern_csr(solver, part, row_start, column) bind(c, name='ncp_set_pattern_csr')
            import
            type(c_ptr), value :: solver
            integer(c_int), value :: part
            integer(c_int64_t), intent(in) :: row_start(*), column(*)
        end function
        integer(c_int) function c_set_pattern_triplets(solver, part, count, row, column) &
            bind(c, name='ncp_set_pattern_triplets')
            import
            type(c_ptr), value :: solver
            integer(c_int), value :: part
            integer(c_int64_t), value :: count
            integer(c_int64_t), intent(in) :: row(*), column(*)
        end function
        integer(c_int) function c_set_affine(solver, part, entries, constant) bind(c, name='ncp_set_affine')
            import
            type(c_ptr), value :: solver, entries, constant
            integer(c_int), value :: part
        end function
        integer(c_int) function c_set_bounds(solver, lower, upper) bind(c, name='ncp_set_bounds')
            import
            type(c_ptr), value :: solver, lower, upper
        end function
        integer(c_int) function c_set_scales(solver, unknowns, h, f, g) bind(c, name='ncp_set_scales')
            import
            type(c_ptr), value :: solver, unknowns, h, f, g
        end function
        integer(c_int) function c_set_names(solver, unknown, row, user) bind(c, name='ncp_set_names')
            import
            type(c_ptr), value :: solver, user
            type(c_funptr), value :: unknown, row
        end function
        integer(c_int) function c_set_option(solver, name, text) bind(c, name='ncp_set_option')
            import
            type(c_ptr), value :: solver
            character(kind=c_char), intent(in) :: name(*), text(*)
        end function
        integer(c_int) function c_solve(solver, x) bind(c, name='ncp_solve')
            import
            type(c_ptr), value :: solver
            real(c_double), intent(inout) :: x(*)
        end function
        type(c_ptr) function c_message(solver) bind(c, name='ncp_message')
            import
            type(c_ptr), value :: solver
        end function
        type(c_ptr) function c_status_name(status) bind(c, name='ncp_status_name')
            import
            integer(c_int), value :: status
        end function
        type(c_ptr) function c_get_stats(solver) bind(c, name='ncp_get_stats')
            import
            type(c_ptr), value :: solver
        end function
        integer(c_int) function c_get_values(solver, part, values) bind(c, name='ncp_get_values')
            import
            type(c_ptr), value :: solver
            integer(c_int), value :: part
            real(c_double), intent(out) :: values(*)
        end function
        integer(c_int) function c_get_active_set(solver, sides) bind(c, name='ncp_get_active_set')
            import
            type(c_ptr), value :: solver
            integer(c_int), intent(out) :: sides(*)
        end function
        integer(c_int) function c_set_monitor(solver, monitor, user) bind(c, name='ncp_set_monitor')
            import
            type(c_ptr), value :: solver, user
            type(c_funptr), value :: monitor
        end function
        integer(c_int) function c_set_step_limiter(solver, limiter, user) bind(c, name='ncp_set_step_limiter')
            import
            type(c_ptr), value :: solver, user
            type(c_funptr), value :: limiter
        end function
        integer(c_int) function c_set_log(solver, logger, user) bind(c, name='ncp_set_log')
            import
            type(c_ptr), value :: solver, user
            type(c_funptr), value :: logger
        end function
        integer(c_int) function c_check_jacobians(solver, x) bind(c, name='ncp_check_jacobians')
            import
            type(c_ptr), value :: solver
            real(c_double), intent(in) :: x(*)
        end function
        integer(c_int) function c_sensitivity(solver, dh, df, dg, dx) bind(c, name='ncp_sensitivity')
            import
            type(c_ptr), value :: solver, dh, df, dg
            real(c_double), intent(out) :: dx(*)
        end function
        integer(c_int) function c_adjoint(solver, gradient, wh, wf, wg) bind(c, name='ncp_adjoint')
            import
            type(c_ptr), value :: solver, wh, wf, wg
            real(c_double), intent(in) :: gradient(*)
        end function
        integer(c_int) function c_set_c_function(solver, description) bind(c, name='ncp_set_c_function')
            import
            type(c_ptr), value :: solver, description
        end function
        integer(c_int) function c_set_linear_solver(solver, description) bind(c, name='ncp_set_linear_solver')
            import
            type(c_ptr), value :: solver, description
        end function
        type(c_ptr) function c_version() bind(c, name='ncp_version')
            import
        end function
        integer(c_size_t) function c_strlen(text) bind(c, name='strlen')
            import
            type(c_ptr), value :: text
        end function
    end interface

contains

    ! A subroutine, because gfortran keeps the length of a function's string result in a static variable,
    ! which threads would share.
    subroutine copy_string(from, to)
        type(c_ptr), intent(in) :: from
        character(:), allocatable, intent(out) :: to
        character(kind=c_char), pointer :: letters(:)
        integer :: i
        if (.not. c_associated(from)) then
            to = ''
            return
        end if
        call c_f_pointer(from, letters, [c_strlen(from)])
        allocate (character(size(letters)) :: to)
        do i = 1, size(letters)
            to(i:i) = letters(i)
        end do
    end subroutine

    ! NULL for an absent or empty array, which must be contiguous.
    type(c_ptr) function address(array)
        real(c_double), intent(in), optional, target :: array(:)
        address = c_null_ptr
        if (.not. present(array)) return
        if (size(array) > 0) address = c_loc(array(1))
    end function
end module
