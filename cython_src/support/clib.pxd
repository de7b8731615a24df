# The C types and functions that every module shares; cython_src/c documents them.

cdef extern from "simd.h" nogil:
    ctypedef double dq_real
    ctypedef enum dq_simd:
        DQ_PORTABLE, DQ_AVX2, DQ_AVX512
    dq_simd dq_simd_best()

cdef extern from "kernels.h" nogil:
    ctypedef struct dq_kernels:
        double (*dot)(int n, const double *x, const double *y) noexcept nogil
        void (*axpy)(int n, double a, const double *x, double *y) noexcept nogil
        double (*max_abs)(int n, const double *x) noexcept nogil
        double (*violation)(int n, const double *x, const double *lo, const double *hi) noexcept nogil
        void (*multiply)(int rows, int cols, const double *A, size_t stride,
                         const double *x, double *y) noexcept nogil
        void (*add_transposed)(int rows, int cols, const double *A, size_t stride, double a,
                               const double *x, double *y) noexcept nogil
    const dq_kernels *dq_kernels_for(dq_simd level)

cdef extern from "matrix.h" nogil:
    ctypedef struct dq_matrix:
        int rows, cols
        const double *values
        size_t stride
        const int *starts
        const int *columns
    ctypedef struct dq_row:
        int count
        const double *values
        const int *columns
    dq_row dq_row_of(const dq_matrix *A, int i)
    int dq_column(dq_row row, int k)
    size_t dq_entries(const dq_matrix *A)
    void dq_multiply(const dq_kernels *, const dq_matrix *A, const double *x, double *y)
    void dq_add_transposed(const dq_kernels *, const dq_matrix *A, double a, const double *x, double *y)

cdef extern from "qp.h" nogil:
    ctypedef struct dq_qp:
        int n, m
        dq_matrix H, A
        const double *c
        const double *lo
        const double *hi
        const double *lb
        const double *ub
    ctypedef struct dq_tolerance:
        double absolute, relative
    ctypedef struct dq_verdict:
        double cost, primal, dual, gap, dual_scale, gap_scale, primal_over_tolerance, over_tolerance
        bint excused
    const double DQ_ROW_ROUNDING
    double dq_allowance(dq_tolerance, double side)
    dq_verdict dq_judge(const dq_kernels *, const dq_qp *, dq_tolerance,
                        const double *z, const double *y, const double *w, double *work)
    double dq_optimality_over(const dq_verdict *, dq_tolerance)
    void dq_bound_multipliers(const dq_kernels *, const dq_qp *, const double *z, const double *y, double *w)

cdef extern from "rounding.h" nogil:
    const double DQ_COST_ROUNDING
    void dq_review_rows(const dq_qp *, dq_tolerance, const double *z, dq_verdict *)
    double dq_review_optimality(const dq_qp *, dq_tolerance, const double *z, const double *y, const double *w,
                                dq_verdict *, double *work)

cdef extern from "proofs.h" nogil:
    bint dq_proves_infeasible(const dq_kernels *, const dq_qp *, dq_tolerance,
                              double *y, double *w, double *work)
    bint dq_proves_unbounded(const dq_kernels *, const dq_qp *, double *d, double *work)
