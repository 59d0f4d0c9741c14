! The declarations for bands, rings, pencils, Hermitian and unsymmetric matrices, updates and the
! SVD. Each result is checked against a dense copy of its matrix.
program test_fortran
    use, intrinsic :: iso_c_binding
    use tristar
    implicit none
    integer, parameter :: long = c_int64_t
    integer(long), parameter :: n = 40, ld = n + 3
    real(c_double), parameter :: tolerance = 1e-13_c_double
    type(c_ptr), parameter :: none = c_null_ptr
    real(c_double), target :: d(n), e(n), lower(4, n), upper(3, n)
    real(c_double) :: a(n, n)
    integer :: i

    interface
        integer(c_int) function keep_panel(user, panel) bind(c)
            import
            type(c_ptr), value :: user
            type(tristar_panel), intent(in) :: panel
        end function
    end interface

    d = [(sin(real(i, c_double)), i=1, n)]
    e = [(1 + cos(real(i, c_double))/2, i=1, n)]
    a = stripe(d, 0) + stripe(e, 1) + transpose(stripe(e, 1))
    call all_jobs(tristar_matrix(n=n, d=c_loc(d), e=c_loc(e)), a)
    call role_and_ends()

    lower = transpose(reshape([d, e, e/4, d], [n, 4_long]))
    upper = transpose(reshape([cshift(e/4, -2), cshift(e, -1), d], [n, 3_long]))
    associate (band => a + stripe(e/4, 2) + transpose(stripe(e/4, 2)))
        call all_jobs(tristar_matrix(tristar_lower_band, n, kd=2, ab=c_loc(lower), ldab=4), band)
        call all_jobs(tristar_matrix(tristar_upper_band, n, kd=2, ab=c_loc(upper), ldab=3), band)
    end associate

    a(1, n) = e(n)
    a(n, 1) = e(n)
    call all_jobs(tristar_matrix(tristar_periodic, n, c_loc(d), c_loc(e)), a)

    call pencil()
    call unsymmetric()
    call hermitian()
    call complex_band()
    call batch()
    call triplets()
    call svd(tristar_lower, stripe(d, 0) + stripe(e, 1))
    call svd(tristar_upper, stripe(d, 0) + transpose(stripe(e, 1)))

contains

    subroutine expect(condition, what)
        logical, intent(in) :: condition
        character(*), intent(in) :: what
        if (condition) return
        print *, "failed: ", what
        error stop 1
    end subroutine

    subroutine ok(status)
        integer(c_int), intent(in) :: status
        call expect(status == tristar_ok, "a call")
    end subroutine

    subroutine role_and_ends()
        real(c_double) :: w(n), q(n, n)
        call expect(tristar_set_role(tristar_role_drop_in) == tristar_role_library, "the first role")
        call ok(tristar_solve(none, n, d, e, w, tristar_col_major, q, n))
        call ok(tristar_refine_ends(none, n, d, e, n, w, tristar_col_major, q, n))
        call expect_pairs(a, w, q, "refined ends")
        call expect(tristar_set_role(tristar_role_library) == tristar_role_drop_in, "the new role")
    end subroutine

    ! The matrix with x on its k-th subdiagonal.
    function stripe(x, k)
        real(c_double), intent(in) :: x(n)
        integer, intent(in) :: k
        real(c_double) :: stripe(n, n)
        integer :: j
        stripe = 0
        do j = 1, int(n) - k
            stripe(j + k, j) = x(j)
        end do
    end function

    subroutine expect_pairs(dense, w, q, what)
        real(c_double), intent(in) :: dense(n, n), w(:), q(:, :)
        character(*), intent(in) :: what
        call expect(all(abs(matmul(dense, q) - q*spread(w, 1, n)) < tolerance) .and. &
                    all(abs(norm2(q, 1) - 1) < tolerance), what)
    end subroutine

    subroutine all_jobs(m, dense)
        type(tristar_matrix), intent(in) :: m
        real(c_double), intent(in) :: dense(n, n)
        real(c_double) :: w(n), values(n), q(ld, n), bytes
        real(c_double), target :: other(n, n)
        integer(long), target :: rows(2), columns(3)
        integer(long) :: first, count
        type(tristar_selection) :: some
        type(c_ptr) :: factors, updated

        call ok(tristar_matrix_solve(none, m, w, tristar_col_major, q, ld))
        call expect_pairs(dense, w, q(:n, :), "solve")
        call ok(tristar_matrix_eigenvalues(none, m, values))
        call expect(all(abs(values - w) < tolerance), "eigenvalues")

        some = tristar_selection(tristar_by_value, 0, n, (w(4) + w(5))/2, (w(9) + w(10))/2)
        call ok(tristar_matrix_count(none, m, some%low, some%high, first, count))
        call ok(tristar_matrix_select(none, m, some, values, tristar_col_major, ldq=n))
        call expect(all([first, count, some%first, some%count] == [4, 5, 4, 5]), "count")
        call ok(tristar_matrix_select(none, m, some, values, tristar_col_major, other, n))
        call expect_pairs(dense, w(5:9), other(:, :5), "select")

        ! Signs may differ between the jobs.
        rows = [3, 17]
        columns = [0, 8, 39]
        other = 0
        call ok(tristar_matrix_solve_rows(none, m, w, 2_long, rows, tristar_col_major, other, n))
        call expect(all(abs(abs(other(:2, :)) - abs(q(rows + 1, :))) < 1e-10), "rows")
        call ok(tristar_matrix_solve_part( &
                none, a=m, w=w, part=tristar_part(2, 3, c_loc(rows), c_loc(columns)), &
                layout=tristar_col_major, q=other, ldq=n))
        call expect(all(abs(abs(other(:2, :3)) - abs(q(rows + 1, columns + 1))) < 1e-10), "part")
        call expect(tristar_matrix_solve_part( &
                    none, tristar_peers(0, 2, c_null_funptr, none), m, w, &
                    tristar_part(2, 3, c_loc(rows), c_loc(columns)), tristar_col_major, other, n) &
                    == tristar_error_argument, "peers without a gather")

        other = stripe(spread(1.0_c_double, 1, n), 0)
        call ok(tristar_matrix_update(none, m, w, tristar_col_major, n, other, n))
        call expect_pairs(dense, w, other, "update")
        other = stripe(spread(1.0_c_double, 1, n), 0)
        call ok(tristar_matrix_accumulate(none, m, w, tristar_col_major, n, other, n))
        call expect_pairs(dense, w, other, "accumulate")

        other = 0
        call ok(tristar_matrix_stream(none, m, w, n, consume=c_funloc(keep_panel), &
                                      user=c_loc(other)))
        call expect_pairs(dense, w, transpose(other), "stream")
        bytes = 0
        call ok(tristar_matrix_stream_memory(none, m, bytes))
        call expect(bytes > 8*n, "memory")
        call ok(tristar_matrix_memory(none, m, n, 1, bytes))
        call expect(bytes > 8*n, "memory of a solve")
        call ok(tristar_svd_memory(none, n, 2, bytes))
        call expect(bytes > 8*n, "memory of an SVD")
        call expect(tristar_matrix_memory(none, m, n + 1, 1, bytes) == tristar_error_argument, &
                    "count")
        call expect(tristar_svd_memory(none, n, 3, bytes) == tristar_error_argument, "sides")

        call ok(tristar_matrix_factor(none, m, factors))
        call ok(tristar_factorization_updated(none, factors, -0.25_c_double, d, updated))
        call tristar_factorization_destroy(factors)
        call expect_factors(dense - spread(d, 1, n)*spread(d, 2, n)/4, updated)
        call tristar_factorization_destroy(updated)
    end subroutine

    subroutine expect_factors(dense, factors)
        real(c_double), intent(in) :: dense(n, n)
        type(c_ptr), intent(in) :: factors
        real(c_double) :: q(n, n)
        real(c_double), pointer :: w(:)
        call c_f_pointer(tristar_factorization_eigenvalues(factors), w, [n])
        call ok(tristar_factorization_vectors(none, factors, 0_long, n, tristar_col_major, q, n))
        call expect_pairs(dense, w, q, "updated")
    end subroutine

    subroutine pencil()
        real(c_double), target :: mass(n), links(n)
        type(tristar_matrix), target :: first, second
        type(tristar_matrix) :: both
        real(c_double) :: w(n), x(n, n), dense(n, n), bx(n, n)
        mass = 4 + d
        links = e/2
        first = tristar_matrix(tristar_lower_band, n, kd=2, ab=c_loc(lower), ldab=4)
        second = tristar_matrix(n=n, d=c_loc(mass), e=c_loc(links))
        both = tristar_matrix(tristar_pencil, n, a=c_loc(first), b=c_loc(second))
        call ok(tristar_matrix_solve(none, both, w, tristar_col_major, x, n))
        dense = stripe(mass, 0) + stripe(links, 1) + transpose(stripe(links, 1))
        bx = matmul(dense, x)
        dense = stripe(e, 1) + stripe(e/4, 2)
        dense = dense + transpose(dense) + stripe(d, 0)
        call expect(all(abs(matmul(dense, x) - bx*spread(w, 1, n)) < tolerance), "pencil")
        dense = matmul(transpose(x), bx) - stripe(spread(1.0_c_double, 1, n), 0)
        call expect(all(abs(dense) < tolerance), "the pencil's normalisation")
        mass(8) = 0
        call expect(tristar_matrix_eigenvalues(none, both, w) == tristar_error_not_definite, "B")
        call expect(tristar_last_error_row() == 7, "B's row")
    end subroutine

    subroutine unsymmetric()
        real(c_double), target :: above(n)
        real(c_double) :: w(n), q(n, n)
        above = 2 - e
        call ok(tristar_matrix_solve( &
                none, tristar_matrix(tristar_unsymmetric_tridiagonal, n, c_loc(d), c_loc(e), &
                                     upper=c_loc(above)), w, tristar_col_major, q, n))
        call expect_pairs(stripe(d, 0) + stripe(e, 1) + transpose(stripe(above, 1)), w, q, &
                          "unsymmetric")
    end subroutine

    subroutine hermitian()
        complex(c_double_complex) :: links(n), h(n, n), q(ld, n), phases(n)
        real(c_double) :: w(n), values(n), moduli(n - 1)
        links = cmplx(e, d, c_double_complex)
        h = cmplx(stripe(e, 1), stripe(d, 1), c_double_complex)
        h = h + conjg(transpose(h)) + stripe(d, 0)
        call ok(tristar_hermitian_solve(none, n, d, links, w, tristar_col_major, q, ld))
        call expect(all(abs(matmul(h, q(:n, :)) - q(:n, :)*spread(w, 1, n)) < tolerance) .and. &
                    all(abs(norm2(abs(q(:n, :)), 1) - 1) < tolerance), "hermitian")
        call ok(tristar_hermitian_solve(none, n, d, links, values, tristar_col_major, ldq=n))
        call expect(all(abs(values - w) < tolerance), "hermitian values")
        call ok(tristar_hermitian_phases(n, links, moduli, phases))
        call expect(all(abs(phases(2:)*moduli*conjg(phases(:n - 1)) - links(:n - 1)) < tolerance), &
                    "phases")
    end subroutine

    subroutine complex_band()
        complex(c_double_complex), target :: ab(3, n)
        complex(c_double_complex) :: h(n, n), x(n, n)
        real(c_double) :: w(n), q(2, n, n), both(n, 2)
        type(tristar_matrix), target :: band
        type(c_ptr) :: f
        ab = transpose(reshape(cmplx([d, e, e/4], [e, d, -d], c_double_complex), [n, 3_long]))
        h = cmplx(stripe(e, 1) + stripe(e/4, 2), stripe(d, 1) - stripe(d, 2), c_double_complex)
        h = h + conjg(transpose(h)) + stripe(d, 0)
        band = tristar_matrix(tristar_hermitian_lower_band, n, kd=2, ab=c_loc(ab), ldab=3)
        call ok(tristar_matrix_solve(none, band, w, tristar_col_major, q, n))
        x = cmplx(q(1, :, :), q(2, :, :), c_double_complex)
        call expect(all(abs(matmul(h, x) - x*spread(w, 1, n)) < tolerance) .and. &
                    all(abs(norm2(abs(x), 1) - 1) < tolerance), "complex band")
        call ok(tristar_matrix_solve_batch(none, 2_long, [c_loc(band), c_loc(band)], w=both, &
                                           layout=tristar_col_major))
        call expect(all(abs(both - spread(w, 2, 2)) < tolerance), "a batch of bands")
        call ok(tristar_matrix_factor(none, band, f))
        call expect(tristar_matrix_is_complex(band) == 1, "a complex matrix")
        call expect(tristar_factorization_is_complex(f) == 1, "a complex factorization")
        call tristar_factorization_destroy(f)
    end subroutine

    ! A ring, and a band with corners whose diagonal and links are the same.
    subroutine batch()
        type(tristar_matrix), target :: problems(2)
        real(c_double) :: dense(n, n, 2), w(n, 2), q(n, n, 2), some(3, 2), vectors(n, 3, 2)
        integer :: k
        problems = [tristar_matrix(tristar_periodic, n, c_loc(d), c_loc(e)), &
                    tristar_matrix(tristar_periodic_band, n, kd=2, ab=c_loc(lower), ldab=4)]
        dense(:, :, 1) = a
        dense(:, :, 2) = cshift(stripe(e/4, 0), -2, 1)
        dense(:, :, 2) = a + dense(:, :, 2) + transpose(dense(:, :, 2))
        associate (list => [c_loc(problems(1)), c_loc(problems(2))])
            call ok(tristar_matrix_solve_batch(none, 2_long, list, w=w, &
                                               layout=tristar_col_major, q=q))
            call ok(tristar_matrix_solve_batch( &
                    none, 2_long, list, tristar_selection(tristar_by_index, 4, 3, 0, 0), some, &
                    tristar_col_major, vectors))
        end associate
        do k = 1, 2
            call expect_pairs(dense(:, :, k), w(:, k), q(:, :, k), "batch")
            call expect_pairs(dense(:, :, k), some(:, k), vectors(:, :, k), "a batch's selection")
        end do
        call expect(all(abs(some - w(5:7, :)) < tolerance), "a batch's selected values")
    end subroutine

    ! The tall matrix of ones has the singular values 2 cos(k pi / (2 n + 2)).
    subroutine triplets()
        real(c_double), parameter :: ones(n) = 1, angle = acos(-1.0_c_double)/(2*n + 2)
        real(c_double) :: s(2), u(n + 1, 2), vt(2, n), bytes
        integer(c_int64_t) :: first, count
        type(tristar_selection) :: chosen
        chosen = tristar_selection(first=1, count=2)
        call ok(tristar_svd_select(none, tristar_lower_tall, n, ones, ones, chosen, s, &
                                   tristar_col_major, u, n + 1, vt, chosen%count))
        call expect(all(abs(s - 2*cos([2, 3]*angle)) < tolerance) .and. &
                    all(abs(u(:n, :) + u(2:, :) - transpose(vt)*spread(s, 1, n)) < tolerance) &
                    .and. all(abs(norm2(u, 1) - 1) < tolerance), "some triplets")
        call ok(tristar_svd_count(none, tristar_upper_wide, n, ones, ones, 2*cos(3.5*angle), &
                                  2*cos(1.5*angle), first, count))
        call expect(first == 1 .and. count == 2, "a count of singular values")
        call ok(tristar_svd_select_memory(none, n, count, 2, bytes))
        call expect(bytes > 8*n, "memory of some triplets")
    end subroutine

    subroutine svd(triangle, b)
        integer(c_int), intent(in) :: triangle
        real(c_double), intent(in) :: b(n, n)
        real(c_double) :: s(n), values(n), u(ld, n), vt(n, n)
        call ok(tristar_svd(none, triangle, n, d, e, s, tristar_col_major, u, ld, vt, n))
        call expect(all(abs(matmul(u(:n, :)*spread(s, 1, n), vt) - b) < tolerance), "svd")
        call ok(tristar_svd(none, triangle, n, d, e, values, tristar_col_major, ldu=n, ldvt=n))
        call expect(all(abs(values - s) < tolerance), "singular values")
    end subroutine
end program

! Gathers the transpose of Q at `user`.
integer(c_int) function keep_panel(user, panel) bind(c)
    use, intrinsic :: iso_c_binding
    use tristar
    implicit none
    type(c_ptr), value :: user
    type(tristar_panel), intent(in) :: panel
    real(c_double), pointer :: kept(:, :), rows(:, :)
    call c_f_pointer(user, kept, [panel%n, panel%n])
    call c_f_pointer(panel%rows, rows, [panel%n, panel%count])
    kept(:, panel%first + 1:panel%first + panel%count) = rows
    keep_panel = 0
end function
