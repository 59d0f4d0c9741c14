! Tristar's C interface for Fortran; tristar.h says what each call does. Indices count from 0, a
! context or options may be c_null_ptr, and strings end with c_null_char. The module holds no code,
! so a program links libtristar alone.
module tristar
    use, intrinsic :: iso_c_binding, only: c_char, c_double, c_double_complex, c_funptr, c_int, &
        c_int64_t, c_null_ptr, c_ptr
    implicit none
    private :: c_char, c_double, c_double_complex, c_funptr, c_int, c_int64_t, c_null_ptr, c_ptr

    enum, bind(c)
        enumerator :: tristar_ok = 0, tristar_error_argument, tristar_error_not_finite
        enumerator :: tristar_error_memory, tristar_error_overflow, tristar_error_convergence
        enumerator :: tristar_error_runtime, tristar_error_cancelled, tristar_error_io
        enumerator :: tristar_error_not_definite
        enumerator :: tristar_row_major = 101, tristar_col_major
        enumerator :: tristar_no_transpose = 111, tristar_transpose
        enumerator :: tristar_by_index = 121, tristar_by_value
        enumerator :: tristar_tridiagonal = 131, tristar_periodic
        enumerator :: tristar_lower_band, tristar_upper_band, tristar_hermitian_tridiagonal
        enumerator :: tristar_pencil, tristar_unsymmetric_tridiagonal
        enumerator :: tristar_hermitian_periodic, tristar_hermitian_lower_band
        enumerator :: tristar_hermitian_upper_band
        enumerator :: tristar_upper = 141, tristar_lower
        enumerator :: tristar_periodic_band = 143, tristar_hermitian_periodic_band
        enumerator :: tristar_upper_wide = 145, tristar_lower_tall
        enumerator :: tristar_role_library = 0, tristar_role_blas = 151, tristar_role_drop_in
    end enum

    type, bind(c) :: tristar_selection
        integer(c_int) :: by = tristar_by_index
        integer(c_int64_t) :: first = 0, count = 0
        real(c_double) :: low = 0, high = 0
    end type

    ! d, e, ab and upper are the c_loc of arrays; a band's is LAPACK's AB(ldab, n). A pencil's a and
    ! b are the c_loc of two other matrices. Complex eigenvectors go to a real array with two
    ! numbers for each, such as q(2, ldq, n).
    type, bind(c) :: tristar_matrix
        integer(c_int) :: structure = tristar_tridiagonal
        integer(c_int64_t) :: n = 0
        type(c_ptr) :: d = c_null_ptr, e = c_null_ptr
        integer(c_int64_t) :: kd = 0
        type(c_ptr) :: ab = c_null_ptr
        integer(c_int64_t) :: ldab = 0
        type(c_ptr) :: a = c_null_ptr, b = c_null_ptr, upper = c_null_ptr
    end type

    type, bind(c) :: tristar_peers
        integer(c_int) :: rank, size
        type(c_funptr) :: gather
        type(c_ptr) :: user
    end type

    type, bind(c) :: tristar_part
        integer(c_int64_t) :: row_count, column_count
        type(c_ptr) :: rows, columns
    end type

    ! Each row of Q is a column of the array rows(n, count).
    type, bind(c) :: tristar_panel
        integer(c_int64_t) :: first, count, n
        type(c_ptr) :: rows, eigenvalues
    end type

    interface
        integer(c_int) function tristar_dstedc(matrix_layout, compz, n, d, e, z, ldz) bind(c)
            import
            integer(c_int), value :: matrix_layout, n, ldz
            character(kind=c_char), value :: compz
            real(c_double), intent(inout) :: d(*), e(*), z(*)
        end function

        type(c_ptr) function tristar_version() bind(c)
            import
        end function

        type(c_ptr) function tristar_last_error() bind(c)
            import
        end function

        integer(c_int64_t) function tristar_last_error_row() bind(c)
            import
        end function

        integer(c_int) function tristar_options_create(options) bind(c)
            import
            type(c_ptr), intent(out) :: options
        end function

        integer(c_int) function tristar_options_set(options, name, text) bind(c)
            import
            type(c_ptr), value :: options
            character(kind=c_char), intent(in) :: name(*), text(*)
        end function

        subroutine tristar_options_destroy(options) bind(c)
            import
            type(c_ptr), value :: options
        end subroutine

        integer(c_int) function tristar_context_create(context, options) bind(c)
            import
            type(c_ptr), intent(out) :: context
            type(c_ptr), value :: options
        end function

        real(c_double) function tristar_context_statistic(context, name) bind(c)
            import
            type(c_ptr), value :: context
            character(kind=c_char), intent(in) :: name(*)
        end function

        subroutine tristar_context_destroy(context) bind(c)
            import
            type(c_ptr), value :: context
        end subroutine

        subroutine tristar_release() bind(c)
        end subroutine

        integer(c_int) function tristar_set_role(role) bind(c)
            import
            integer(c_int), value :: role
        end function

        integer(c_int) function tristar_eigenvalues(context, n, d, e, w) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: d(*), e(*)
            real(c_double), intent(inout) :: w(*)
        end function

        integer(c_int) function tristar_solve(context, n, d, e, w, layout, q, ldq) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int64_t), value :: n, ldq
            real(c_double), intent(in) :: d(*), e(*)
            real(c_double), intent(inout) :: w(*), q(*)
            integer(c_int), value :: layout
        end function

        integer(c_int) function tristar_solve_rows( &
                context, n, d, e, w, count, rows, layout, q, ldq) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int64_t), value :: n, count, ldq
            real(c_double), intent(in) :: d(*), e(*)
            real(c_double), intent(inout) :: w(*), q(*)
            integer(c_int64_t), intent(in) :: rows(*)
            integer(c_int), value :: layout
        end function

        integer(c_int) function tristar_update(context, n, d, e, w, layout, m, z, ldz) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int64_t), value :: n, m, ldz
            real(c_double), intent(in) :: d(*), e(*)
            real(c_double), intent(inout) :: w(*), z(*)
            integer(c_int), value :: layout
        end function

        integer(c_int) function tristar_gauss(context, n, d, e, mass, nodes, weights) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: d(*), e(*)
            real(c_double), value :: mass
            real(c_double), intent(inout) :: nodes(*), weights(*)
        end function

        integer(c_int) function tristar_refine_ends( &
            context, n, d, e, count, w, layout, q, ldq) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int64_t), value :: n, count, ldq
            real(c_double), intent(in) :: d(*), e(*), w(*)
            integer(c_int), value :: layout
            real(c_double), intent(inout) :: q(*)
        end function

        ! Without q, the eigenvalues alone.
        integer(c_int) function tristar_select( &
                context, n, d, e, selection, w, layout, q, ldq) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int64_t), value :: n, ldq
            real(c_double), intent(in) :: d(*), e(*)
            type(tristar_selection), intent(inout) :: selection
            real(c_double), intent(inout) :: w(*)
            integer(c_int), value :: layout
            real(c_double), intent(inout), optional :: q(*)
        end function

        integer(c_int) function tristar_solve_batch( &
                context, problems, n, d, e, selection, w, layout, q) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int64_t), value :: problems, n
            real(c_double), intent(in) :: d(*), e(*)
            type(tristar_selection), intent(in), optional :: selection
            real(c_double), intent(inout) :: w(*)
            integer(c_int), value :: layout
            real(c_double), intent(inout), optional :: q(*)
        end function

        integer(c_int) function tristar_matrix_solve_batch( &
                context, problems, a, selection, w, layout, q) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int64_t), value :: problems
            type(c_ptr), intent(in) :: a(*)
            type(tristar_selection), intent(in), optional :: selection
            real(c_double), intent(inout) :: w(*)
            integer(c_int), value :: layout
            real(c_double), intent(inout), optional :: q(*)
        end function

        integer(c_int) function tristar_count(context, n, d, e, low, high, first, count) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: d(*), e(*)
            real(c_double), value :: low, high
            integer(c_int64_t), intent(out) :: first, count
        end function

        integer(c_int) function tristar_factor(context, n, d, e, factorization) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: d(*), e(*)
            type(c_ptr), intent(out) :: factorization
        end function

        integer(c_int) function tristar_factor_rank_one( &
                context, n, d, z, rho, factorization) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: d(*), z(*)
            real(c_double), value :: rho
            type(c_ptr), intent(out) :: factorization
        end function

        subroutine tristar_factorization_destroy(factorization) bind(c)
            import
            type(c_ptr), value :: factorization
        end subroutine

        integer(c_int64_t) function tristar_factorization_order(factorization) bind(c)
            import
            type(c_ptr), value :: factorization
        end function

        integer(c_int) function tristar_factorization_is_complex(factorization) bind(c)
            import
            type(c_ptr), value :: factorization
        end function

        type(c_ptr) function tristar_factorization_eigenvalues(factorization) bind(c)
            import
            type(c_ptr), value :: factorization
        end function

        integer(c_int) function tristar_factorization_range( &
                factorization, low, high, first, count) bind(c)
            import
            type(c_ptr), value :: factorization
            real(c_double), value :: low, high
            integer(c_int64_t), intent(out) :: first, count
        end function

        integer(c_int) function tristar_factorization_apply( &
                context, factorization, transpose, layout, m, x, ldx, y, ldy) bind(c)
            import
            type(c_ptr), value :: context, factorization
            integer(c_int), value :: transpose, layout
            integer(c_int64_t), value :: m, ldx, ldy
            real(c_double), intent(in) :: x(*)
            real(c_double), intent(inout) :: y(*)
        end function

        integer(c_int) function tristar_factorization_vectors( &
                context, factorization, first, count, layout, q, ldq) bind(c)
            import
            type(c_ptr), value :: context, factorization
            integer(c_int64_t), value :: first, count, ldq
            integer(c_int), value :: layout
            real(c_double), intent(inout) :: q(*)
        end function

        integer(c_int) function tristar_factorization_rows( &
                context, factorization, count, rows, layout, q, ldq) bind(c)
            import
            type(c_ptr), value :: context, factorization
            integer(c_int64_t), value :: count, ldq
            integer(c_int64_t), intent(in) :: rows(*)
            integer(c_int), value :: layout
            real(c_double), intent(inout) :: q(*)
        end function

        integer(c_int) function tristar_factorization_accumulate( &
                context, factorization, layout, m, z, ldz) bind(c)
            import
            type(c_ptr), value :: context, factorization
            integer(c_int), value :: layout
            integer(c_int64_t), value :: m, ldz
            real(c_double), intent(inout) :: z(*)
        end function

        integer(c_int) function tristar_factorization_update( &
                context, factorization, layout, m, z, ldz) bind(c)
            import
            type(c_ptr), value :: context, factorization
            integer(c_int), value :: layout
            integer(c_int64_t), value :: m, ldz
            real(c_double), intent(inout) :: z(*)
        end function

        integer(c_int) function tristar_factorization_add_rank_one( &
                context, factorization, rho, v, updated) bind(c)
            import
            type(c_ptr), value :: context, factorization
            real(c_double), value :: rho
            real(c_double), intent(in) :: v(*)
            type(c_ptr), intent(out) :: updated
        end function

        integer(c_int) function tristar_factorization_updated( &
                context, factorization, rho, v, updated) bind(c)
            import
            type(c_ptr), value :: context, factorization
            real(c_double), value :: rho
            real(c_double), intent(in) :: v(*)
            type(c_ptr), intent(out) :: updated
        end function

        integer(c_int) function tristar_matrix_is_complex(a) bind(c)
            import
            type(tristar_matrix), intent(in) :: a
        end function

        integer(c_int) function tristar_matrix_eigenvalues(context, a, w) bind(c)
            import
            type(c_ptr), value :: context
            type(tristar_matrix), intent(in) :: a
            real(c_double), intent(inout) :: w(*)
        end function

        integer(c_int) function tristar_matrix_solve(context, a, w, layout, q, ldq) bind(c)
            import
            type(c_ptr), value :: context
            type(tristar_matrix), intent(in) :: a
            real(c_double), intent(inout) :: w(*), q(*)
            integer(c_int), value :: layout
            integer(c_int64_t), value :: ldq
        end function

        integer(c_int) function tristar_matrix_solve_rows( &
                context, a, w, count, rows, layout, q, ldq) bind(c)
            import
            type(c_ptr), value :: context
            type(tristar_matrix), intent(in) :: a
            real(c_double), intent(inout) :: w(*), q(*)
            integer(c_int64_t), value :: count, ldq
            integer(c_int64_t), intent(in) :: rows(*)
            integer(c_int), value :: layout
        end function

        integer(c_int) function tristar_matrix_solve_part( &
                context, peers, a, w, part, layout, q, ldq) bind(c)
            import
            type(c_ptr), value :: context
            type(tristar_peers), intent(in), optional :: peers
            type(tristar_matrix), intent(in) :: a
            real(c_double), intent(inout) :: w(*), q(*)
            type(tristar_part), intent(in) :: part
            integer(c_int), value :: layout
            integer(c_int64_t), value :: ldq
        end function

        integer(c_int) function tristar_matrix_accumulate( &
                context, a, w, layout, m, z, ldz) bind(c)
            import
            type(c_ptr), value :: context
            type(tristar_matrix), intent(in) :: a
            real(c_double), intent(inout) :: w(*), z(*)
            integer(c_int), value :: layout
            integer(c_int64_t), value :: m, ldz
        end function

        integer(c_int) function tristar_matrix_update(context, a, w, layout, m, z, ldz) bind(c)
            import
            type(c_ptr), value :: context
            type(tristar_matrix), intent(in) :: a
            real(c_double), intent(inout) :: w(*), z(*)
            integer(c_int), value :: layout
            integer(c_int64_t), value :: m, ldz
        end function

        ! consume is the c_funloc of a bind(c) function of user, by value, and a tristar_panel.
        integer(c_int) function tristar_matrix_stream( &
                context, a, w, count, rows, consume, user) bind(c)
            import
            type(c_ptr), value :: context, user
            type(tristar_matrix), intent(in) :: a
            real(c_double), intent(inout) :: w(*)
            integer(c_int64_t), value :: count
            integer(c_int64_t), intent(in), optional :: rows(*)
            type(c_funptr), value :: consume
        end function

        integer(c_int) function tristar_matrix_stream_part( &
                context, peers, a, w, count, rows, consume, user) bind(c)
            import
            type(c_ptr), value :: context, user
            type(tristar_peers), intent(in), optional :: peers
            type(tristar_matrix), intent(in) :: a
            real(c_double), intent(inout) :: w(*)
            integer(c_int64_t), value :: count
            integer(c_int64_t), intent(in), optional :: rows(*)
            type(c_funptr), value :: consume
        end function

        integer(c_int) function tristar_matrix_stream_memory(options, a, bytes) bind(c)
            import
            type(c_ptr), value :: options
            type(tristar_matrix), intent(in) :: a
            real(c_double), intent(out) :: bytes
        end function

        integer(c_int) function tristar_matrix_select( &
                context, a, selection, w, layout, q, ldq) bind(c)
            import
            type(c_ptr), value :: context
            type(tristar_matrix), intent(in) :: a
            type(tristar_selection), intent(inout) :: selection
            real(c_double), intent(inout) :: w(*)
            integer(c_int), value :: layout
            real(c_double), intent(inout), optional :: q(*)
            integer(c_int64_t), value :: ldq
        end function

        integer(c_int) function tristar_matrix_count(context, a, low, high, first, count) bind(c)
            import
            type(c_ptr), value :: context
            type(tristar_matrix), intent(in) :: a
            real(c_double), value :: low, high
            integer(c_int64_t), intent(out) :: first, count
        end function

        integer(c_int) function tristar_matrix_factor(context, a, factorization) bind(c)
            import
            type(c_ptr), value :: context
            type(tristar_matrix), intent(in) :: a
            type(c_ptr), intent(out) :: factorization
        end function

        integer(c_int) function tristar_hermitian_solve(context, n, d, e, w, layout, q, ldq) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int64_t), value :: n, ldq
            real(c_double), intent(in) :: d(*)
            complex(c_double_complex), intent(in) :: e(*)
            real(c_double), intent(inout) :: w(*)
            integer(c_int), value :: layout
            complex(c_double_complex), intent(inout), optional :: q(*)
        end function

        integer(c_int) function tristar_hermitian_phases(n, e, moduli, phases) bind(c)
            import
            integer(c_int64_t), value :: n
            complex(c_double_complex), intent(in) :: e(*)
            real(c_double), intent(inout) :: moduli(*)
            complex(c_double_complex), intent(inout), optional :: phases(*)
        end function

        integer(c_int) function tristar_svd( &
                context, triangle, n, d, e, s, layout, u, ldu, vt, ldvt) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int), value :: triangle, layout
            integer(c_int64_t), value :: n, ldu, ldvt
            real(c_double), intent(in) :: d(*), e(*)
            real(c_double), intent(inout) :: s(*)
            real(c_double), intent(inout), optional :: u(*), vt(*)
        end function

        integer(c_int) function tristar_svd_select( &
                context, triangle, n, d, e, selection, s, layout, u, ldu, vt, ldvt) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int), value :: triangle, layout
            integer(c_int64_t), value :: n, ldu, ldvt
            real(c_double), intent(in) :: d(*), e(*)
            type(tristar_selection), intent(inout) :: selection
            real(c_double), intent(inout) :: s(*)
            real(c_double), intent(inout), optional :: u(*), vt(*)
        end function

        integer(c_int) function tristar_svd_count( &
                context, triangle, n, d, e, low, high, first, count) bind(c)
            import
            type(c_ptr), value :: context
            integer(c_int), value :: triangle
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: d(*), e(*)
            real(c_double), value :: low, high
            integer(c_int64_t), intent(out) :: first, count
        end function

        integer(c_int) function tristar_matrix_memory(options, a, count, vectors, bytes) bind(c)
            import
            type(c_ptr), value :: options
            type(tristar_matrix), intent(in) :: a
            integer(c_int64_t), value :: count
            integer(c_int), value :: vectors
            real(c_double), intent(out) :: bytes
        end function

        integer(c_int) function tristar_svd_memory(options, n, sides, bytes) bind(c)
            import
            type(c_ptr), value :: options
            integer(c_int64_t), value :: n
            integer(c_int), value :: sides
            real(c_double), intent(out) :: bytes
        end function

        integer(c_int) function tristar_svd_select_memory(options, n, count, sides, bytes) bind(c)
            import
            type(c_ptr), value :: options
            integer(c_int64_t), value :: n, count
            integer(c_int), value :: sides
            real(c_double), intent(out) :: bytes
        end function
    end interface
end module
