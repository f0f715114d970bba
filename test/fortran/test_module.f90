! Every procedure of the module, on 0 <= x complementary to M x + q >= 0 with M = [2 1; 0 4] and q = (-4, -8).
! The solution is (1, 2). M is not symmetric, so a transposed Jacobian would show.
program test_module
    use problems
    implicit none
    real(real64), parameter :: M(2, 2) = reshape([2, 0, 1, 4], [2, 2]), Q(2) = [-4, -8]
    type(ncp_solver) :: solver
    type(affine), target :: g
    real(real64) :: x(2)
    integer :: passed = 0, failed = 0

    call dense_jacobian_is_by_columns()
    call patterns_count_from_one()
    call affine_parts()
    call names_count_from_one()
    call bounds_and_results()
    call general_form()
    call arrays_may_be_strided()
    call mistakes_are_named()
    call monitor_and_log()
    call limited_steps()
    call derivatives_through_own_parts()
    call solve_inside_a_callback()
    call constants_match_the_library()
    call solver%destroy()
    print '(i0, a, i0, a)', passed, ' passed, ', failed, ' failed'
    if (failed > 0) error stop 1

contains

    subroutine check(holds, what)
        logical, intent(in) :: holds
        character(*), intent(in) :: what
        if (holds) passed = passed + 1
        if (holds) return
        failed = failed + 1
        print '(4a)', 'Failed: ', what, '. ', solver%message()
    end subroutine

    subroutine must(status)
        integer, intent(in) :: status
        if (status /= NCP_OK) call check(.false., ncp_status_name(status))
    end subroutine

    subroutine check_close(found, expected, what)
        real(real64), intent(in) :: found(:)
        real, intent(in) :: expected(:)
        character(*), intent(in) :: what
        call check(all(abs(found - expected) < 1e-7_real64), what)
    end subroutine

    subroutine check_refused(status, words)
        integer, intent(in) :: status
        character(*), intent(in) :: words
        character(:), allocatable :: message
        message = solver%message()
        call check(status == NCP_BAD_INPUT .and. index(message, words) > 0, 'a refusal with "'//words//'"')
    end subroutine

    subroutine start()
        g = affine(M, Q)
        x = 0
        call must(solver%create(2, 2))
        call must(solver%set_function(NCP_G, g))
    end subroutine

    subroutine dense_jacobian_is_by_columns()
        call start()
        call must(solver%check_jacobians(x))
        call must(solver%solve(x))
        call check_close(x, [1., 2.], 'dense')
    end subroutine

    subroutine patterns_count_from_one()
        call start()
        g%entries = [2, 1, 4]
        call must(solver%set_pattern_csr(NCP_G, row_start=[1, 3, 4], column=[1, 2, 2]))
        call check(solver%check_jacobians(x) == NCP_OK, 'compressed rows')
        g%entries = [4, 1, 2]
        call must(solver%set_pattern_triplets(NCP_G, row=[2, 1, 1], column=[2, 2, 1]))
        call must(solver%solve(x))
        call check_close(x, [1., 2.], 'triplets')
        g%entries(2) = 7
        call check(solver%check_jacobians(x) == NCP_BAD_JACOBIAN, 'a wrong entry')
        call check(index(solver%message(), 'row 1') > 0, 'its row')
        call check(index(solver%message(), 'column 2') > 0, 'its column')
    end subroutine

    subroutine affine_parts()
        call start()
        call must(solver%set_affine(NCP_G, [M], Q))
        call must(solver%solve(x))
        call check_close(x, [1., 2.], 'a dense affine part')
        call check_refused(solver%set_affine(NCP_G, Q), 'entries has 2 entries, not 4')
        call check_refused(solver%set_affine(NCP_G, constant=[M]), 'constant has 4 entries, not 2')
        call must(solver%set_pattern_triplets(NCP_G, row=[2, 1, 1], column=[2, 2, 1]))
        call check_refused(solver%set_affine(NCP_G, [M]), 'entries has 4 entries, not 3')
        call must(solver%set_affine(NCP_G, real([4, 1, 2], real64)))
        call must(solver%set_affine(NCP_G, constant=2*Q))
        call must(solver%solve(x))
        call check_close(x, [2., 4.], 'a sparse affine part with a new constant')
    end subroutine

    subroutine names_count_from_one()
        type(pipes), target :: names
        type(ncp_stats) :: stats
        call start()
        g%entries = [2, 0, 7, 4]
        call must(solver%set_names(names))
        call check(solver%check_jacobians(x) == NCP_BAD_JACOBIAN, 'a wrong entry with names')
        call check(index(solver%message(), 'row 1 (friction), column 2 (flow 2) is') > 0, 'its names')
        stats = solver%get_stats()
        call check(stats%cause_is_local, 'its cause is local')
        call check_refused(solver%set_bounds(Q, [0*Q(1), 2*Q(2)]), 'of pair 2.')
        call must(solver%set_names())
        call check_refused(solver%set_bounds(Q, 2*Q), 'of pair 1.')
    end subroutine

    subroutine bounds_and_results()
        type(ncp_stats) :: stats
        real(real64) :: values(2)
        integer :: sides(2)
        call start()
        call must(solver%set_bounds(upper=[9.0_real64, 1.0_real64]))
        call must(solver%set_option('linear_solver  ', ' dense'))
        call must(solver%solve(x))
        call must(solver%get_values(NCP_G, values))
        call must(solver%get_active_set(sides))
        stats = solver%get_stats()
        call check_close([x, values], [1.5, 1., 0., -4.], 'an upper bound')
        call check(all(sides == [NCP_BETWEEN, NCP_AT_UPPER]), 'the active set')
        call check(stats%iterations > 0 .and. stats%linear_solver == 'dense', 'the statistics')

        call start()
        call must(solver%set_scales(g=[8.0_real64, 2.0_real64]))
        call must(solver%set_option('max_iterations', '0'))
        call check(solver%solve(x) == NCP_ITERATION_LIMIT, 'the iteration limit')
        stats = solver%get_stats()
        call check(abs(stats%residual - 4) < 1e-12 .and. stats%worst_row == 2, 'the scaled residual and its row')
    end subroutine

    ! x1 + x2 = 3, and 0 <= x1 - x2 complementary to x1 - 1 >= 0.
    subroutine general_form()
        type(affine), target :: h, f
        h = affine(reshape([1, 1]*1.0_real64, [1, 2]), [-3.0_real64])
        f = affine(reshape([1, -1]*1.0_real64, [1, 2]), [0.0_real64])
        g = affine(reshape([1, 0]*1.0_real64, [1, 2]), [-1.0_real64])
        call must(solver%create(unknowns=2, pairs=1))
        call must(solver%set_function(NCP_H, h))
        call must(solver%set_function(NCP_F, f))
        call must(solver%set_function(NCP_G, g))
        call must(solver%solve(x))
        call check_close(x, [1.5, 1.5], 'H, F and G')
    end subroutine

    subroutine arrays_may_be_strided()
        real(real64) :: table(2, 2)
        call start()
        table = reshape([0, 3, 0, 0], [2, 2])
        call must(solver%set_bounds(lower=table(2, :)))
        call must(solver%solve(table(1, :)))
        call check_close(table(1, :), [3., 2.], 'rows of a table')
    end subroutine

    subroutine mistakes_are_named()
        call solver%destroy()
        call check_refused(solver%solve(x), 'not been created')
        call check_refused(solver%create(1, 2), 'pairs')
        call start()
        call check_refused(solver%solve(x(:1)), 'x has 1 entries, not 2')
        call check_refused(solver%set_bounds(upper=[x, x]), 'upper has 4 entries, not 2')
        call check_refused(solver%set_function(3, g), 'NCP_H, NCP_F or NCP_G')
        call check_refused(solver%set_pattern_csr(NCP_G, [1, 3, 4], [1, 2]), 'column has 2 entries, not 3')
        call check_refused(solver%set_pattern_triplets(NCP_G, [0], [1]), 'row 0')
        call check_refused(solver%set_option('tolerance', 'small'), '"small"')
        g%flag = -1
        call check(solver%solve(x) == NCP_STOPPED, 'a callback stops the solve')
        g%flag = 0
        call must(solver%solve(x))
        call check(solver%message() == '', 'no message after a success')
    end subroutine

    subroutine monitor_and_log()
        type(stopper), target :: monitor
        character(200) :: line
        integer :: unit
        call start()
        x = [0, 1]
        call must(solver%set_monitor(monitor))
        call check(solver%solve(x) == NCP_STOPPED .and. monitor%iteration == 0, 'the monitor stops the solve')
        call check_close([monitor%x, monitor%residual], [0., 1., 4.], 'what the monitor sees')
        open (newunit=unit, status='scratch')
        call must(solver%set_monitor())
        call must(solver%set_log(unit))
        call must(solver%solve(x))
        rewind (unit)
        read (unit, '(a)') line
        close (unit)
        call check(index(line, 'residual') > 0, 'the heading of the log')
    end subroutine

    subroutine limited_steps()
        type(short_moves), target :: limiter
        call start()
        call must(solver%set_option('method', 'limited-newton'))
        call must(solver%set_step_limiter(limiter))
        call must(solver%solve(x))
        call check(limiter%step + 1 == ceiling(maxval(x) / limiter%longest - 1d-6), 'each step is limited')
        call must(solver%set_step_limiter())
    end subroutine

    ! dx/dq = -M^-1 = [-1/2 1/8; 0 -1/4].
    subroutine derivatives_through_own_parts()
        type(cramer), target :: linear_solver
        type(counted_min), target :: phi
        real(real64) :: dx(2), wg(2)
        call start()
        call must(solver%set_linear_solver(linear_solver))
        call must(solver%set_c_function(phi))
        call must(solver%solve(x))
        call check(phi%calls > 0 .and. allocated(linear_solver%column), 'own parts are called')
        call must(solver%sensitivity(dg=[0.0_real64, 1.0_real64], dx=dx))
        call must(solver%adjoint([1.0_real64, 0.0_real64], wg=wg))
        call check_close([x, dx, wg], [1., 2., 0.125, -0.25, -0.5, 0.125], 'a column and a row of dx/dq')
    end subroutine

    subroutine solve_inside_a_callback()
        type(nested), target :: h
        x = 1
        call must(solver%create(1, 0))
        call must(solver%set_function(NCP_H, h))
        call must(solver%solve(x(:1)))
        call check_close(x(:1), [2.], 'a nested solve')
    end subroutine

    subroutine constants_match_the_library()
        call check(ncp_status_name(NCP_TIME_LIMIT) == 'time limit', 'the name of a status')
        call check(verify(ncp_version(), '0123456789.') == 0, 'the version')
    end subroutine
end program
