"""Products of row-major matrices by SciPy's BLAS, which sees them as their transposes.

Importing SciPy takes longer than most small solves, so it waits until a product needs it.
"""

from cpython.object cimport PyObject
from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer
from cpython.pythread cimport PyThread_get_thread_ident

cdef extern from "Python.h":
    int PyThreadState_SetAsyncExc(unsigned long thread, PyObject *kind)

ctypedef void (*Gemm)(const char *, const char *, int *, int *, int *, double *, const double *, int *,
                      const double *, int *, double *, double *, int *) noexcept nogil
ctypedef void (*Trmm)(const char *, const char *, const char *, const char *, int *, int *, double *,
                      const double *, int *, double *, int *) noexcept nogil

cdef Gemm dgemm = NULL
cdef Trmm dtrmm = NULL


cdef void *routine(str name) except NULL:
    from scipy.linalg import cython_blas

    capsule = cython_blas.__pyx_capi__[name]
    return PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule))


cdef bint load() noexcept with gil:
    """If the import fails, as on Ctrl-C, the product is skipped and Python raises once it has control."""
    global dgemm, dtrmm
    try:
        dgemm, dtrmm = <Gemm>routine("dgemm"), <Trmm>routine("dtrmm")
    except BaseException as error:
        kind = type(error)
        PyThreadState_SetAsyncExc(PyThread_get_thread_ident(), <PyObject *>kind)
        return False
    return True


cdef void add_cross(int rows, int cols, int depth, double a, const double *A, int A_stride,
                    const double *B, int B_stride, bint keep, double *C, int C_stride) noexcept nogil:
    cdef double kept = keep
    if dgemm or load():
        dgemm("N", "T", &cols, &rows, &depth, &a, B, &B_stride, A, &A_stride, &kept, C, &C_stride)


cdef void upper_times(int rows, int cols, double a, const double *U, bint transpose,
                      double *B, int stride) noexcept nogil:
    cdef char form = b"T" if transpose else b"N"
    if dtrmm or load():
        dtrmm("R", "L", &form, "N", &cols, &rows, &a, U, &stride, B, &stride)


cdef void times_upper(int rows, int cols, double *B, const double *U, int stride) noexcept nogil:
    cdef double one = 1
    if dtrmm or load():
        dtrmm("L", "L", "N", "N", &cols, &rows, &one, U, &stride, B, &stride)


cdef void outer(int rows, int cols, int depth, const double *A, const double *B,
                double *C, int stride) noexcept nogil:
    cdef double one = 1, zero = 0
    if dgemm or load():
        dgemm("T", "N", &cols, &rows, &depth, &one, B, &stride, A, &stride, &zero, C, &stride)
