cimport cython
from cpython.pythread cimport PyThread_type_lock

from duquad._core.clib cimport dq_matrix
from duquad._core.watch cimport Watch

cdef extern from "sliced.h" nogil:
    enum: DQ_SLICE
    ctypedef struct dq_sliced:
        int slices
        int *rows
        size_t *starts
        double *values
        int *columns
    void dq_plan_slices(const dq_matrix *A, dq_sliced *)
    void dq_fill_slices(const dq_matrix *A, dq_sliced *)
    void dq_multiply_slices(const dq_sliced *A, int first, int end, const double *x, double *y)


@cython.final
cdef class SparseProducts:
    cdef dq_sliced[2] matrices     # A and its transpose
    cdef int[2] middles            # the slice of each that halves its entries
    cdef void *plans[2]
    cdef void *entries[2]
    cdef Watch watch               # only during a run: it leads to the user's callback

    cdef object thread
    cdef bint shared               # that thread is running
    cdef PyThread_type_lock asked, done
    cdef int which                 # the task: product = matrices[which] x
    cdef const double *x           # NULL ends the thread
    cdef double *product

    cdef int slice(self, int which, const dq_matrix *M) except -1
    cdef void multiply(self, int which, const double *x, double *product) noexcept nogil
    cdef void multiply_part(self, int first, int end, bint polling) noexcept nogil
    cdef int begin(self, Watch watch, int threads) except -1
    cdef int end(self) except -1


cdef void multiply(void *products, int transposed, const double *x, double *product) noexcept nogil
