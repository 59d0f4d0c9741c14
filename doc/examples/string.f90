! The modes of a string of beads, with all eigenpairs at once and with one from a factorization.
program string
    use, intrinsic :: iso_c_binding
    use tristar
    implicit none
    integer(c_int64_t), parameter :: n = 800
    real(c_double), parameter :: pi = acos(-1.0_c_double)
    real(c_double) :: d(n), e(n - 1), w(n), lowest(n), mode(n), error
    real(c_double), allocatable :: q(:, :)
    type(c_ptr) :: options, context, factors
    integer :: k

    d = 2
    e = -1
    allocate (q(n, n))
    call check(tristar_options_create(options))
    call check(tristar_options_set(options, "method"//c_null_char, "adc1"//c_null_char))
    call check(tristar_context_create(context, options))
    call check(tristar_solve(context, n, d, e, w, tristar_col_major, q, n))
    call check(tristar_factor(context, n, d, e, factors))
    call check(tristar_factorization_vectors(context, factors, 0_c_int64_t, 1_c_int64_t, &
                                             tristar_col_major, lowest, n))
    call tristar_factorization_destroy(factors)
    call tristar_context_destroy(context)
    call tristar_options_destroy(options)

    mode = [(sqrt(2.0_c_double/(n + 1))*sin(k*pi/(n + 1)), k=1, int(n))]
    error = maxval(abs(w - [(2 - 2*cos(k*pi/(n + 1)), k=1, int(n))]))
    print "(a, es8.1)", "largest error of an eigenvalue:", error
    if (.not. (error < 1e-13 .and. norm2(abs(q(:, 1)) - mode) < 1e-10)) error stop "wrong"
    if (.not. norm2(abs(lowest) - mode) < 1e-10) error stop "wrong"
    if (tristar_dstedc(tristar_col_major, "N", int(n), d, e, q, 1) /= 0) error stop "failed"
    if (.not. maxval(abs(d - w)) < 1e-13) error stop "wrong"
    deallocate (q)

contains

    subroutine check(status)
        integer(c_int), intent(in) :: status
        character(kind=c_char), pointer :: text(:)
        integer :: length
        if (status == tristar_ok) return
        call c_f_pointer(tristar_last_error(), text, [256])
        length = 0
        do while (text(length + 1) /= c_null_char)
            length = length + 1
        end do
        print *, text(:length)
        error stop
    end subroutine
end program
