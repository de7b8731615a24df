"""Products of row-major matrices: by our own kernels, and by SciPy's BLAS if they are large.

Importing SciPy takes longer than most solves, and BLAS's threads slow small products down, above
all on busy cores. BLAS sees each matrix as its transpose.
"""

from cpython.object cimport PyObject
from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer
from cpython.pythread cimport PyThread_get_thread_ident
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

from duquad._core.clib cimport DQ_PORTABLE
from duquad._core.kernels cimport active_level

cdef extern from "Python.h":
    int PyThreadState_SetAsyncExc(unsigned long thread, PyObject *kind)

ctypedef void (*Gemm)(const char *, const char *, int *, int *, int *, double *, const double *, int *,
                      const double *, int *, double *, double *, int *) noexcept nogil
ctypedef void (*Trmm)(const char *, const char *, const char *, const char *, int *, int *, double *,
                      const double *, int *, double *, int *) noexcept nogil

# The multiply-adds from which a product goes to BLAS: a few milliseconds' worth, which threads can
# share with profit. Our portable kernels are slower than a tuned BLAS, and give way much sooner.
cdef double LARGE = 2e6 if active_level() == DQ_PORTABLE else 5e7
# From this many columns on, reading V strip by strip misses the caches enough to repay a copy.
cdef int WORTH_PACKING = 160

cdef const dq_panel_kernels *KERNELS = dq_panel_kernels_for(active_level())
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


cdef const dq_panel_kernels *panel_kernels() noexcept nogil:
    return KERNELS


cdef bint subtract_gram(int rows, int cols, int depth, const double *V, size_t stride, const double *weights,
                        bint fresh, double *C, size_t C_stride, Watch watch) noexcept nogil:
    cdef double work = rows * (cols - rows / 2.0) * depth
    cdef dq_cross product = dq_cross(
        rows=rows, cols=cols, depth=depth, A=V, B=V, weights=weights, C=C, A_stride=stride, B_stride=stride,
        C_stride=C_stride, weight_stride=1, strip_gap=0, fresh=fresh, upper=True)
    cdef bint copies = work >= LARGE or rows >= WORTH_PACKING
    cdef double *room = <double *>malloc((<size_t>depth * (cols + OVERHANG) + 8) * sizeof(double)) if copies else NULL
    if room and work >= LARGE:
        blas_gram(&product, room, watch)
    else:
        if room:
            pack(&product, room + (-<size_t>room) % 64 // sizeof(double))
        KERNELS.subtract_cross(&product)
        watch.spend(work)
    free(room)
    return not watch.stopped


cdef void pack(dq_cross *gram, double *room) noexcept nogil:
    """Copy V so that each strip of columns lies in one piece."""
    cdef size_t k, strip, depth = gram.depth, whole = gram.cols // DQ_STRIP, rest = gram.cols % DQ_STRIP
    cdef const double *row
    for k in range(depth):
        row = gram.A + k * gram.A_stride
        for strip in range(whole):
            memcpy(room + (strip * depth + k) * DQ_STRIP, row + strip * DQ_STRIP, DQ_STRIP * sizeof(double))
        memcpy(room + (whole * depth + k) * DQ_STRIP, row + whole * DQ_STRIP, rest * sizeof(double))
    gram.A = gram.B = room
    gram.A_stride = gram.B_stride = DQ_STRIP
    gram.strip_gap = (depth - 1) * DQ_STRIP


cdef void blas_gram(const dq_cross *gram, double *weighted, Watch watch) noexcept nogil:
    """By bands of rows, which skips most of the lower triangle and lets the watch act."""
    cdef int top = 0, height, i, k
    while top < gram.rows and not watch.spend(<double>OVERHANG * gram.cols * gram.depth):
        height = min(<int>OVERHANG, gram.rows - top)
        for k in range(gram.depth):
            for i in range(height):
                weighted[k * height + i] = gram.weights[k] * gram.A[k * gram.A_stride + top + i]
        blas_cross(height, gram.cols - top, gram.depth, -1, weighted, height, gram.B + top, gram.B_stride,
                   not gram.fresh, gram.C + top * (gram.C_stride + 1), gram.C_stride)
        top += height


cdef void blas_cross(int rows, int cols, int depth, double a, const double *A, int A_stride,
                     const double *B, int B_stride, double keep, double *C, int C_stride) noexcept nogil:
    if dgemm or load():
        dgemm("N", "T", &cols, &rows, &depth, &a, B, &B_stride, A, &A_stride, &keep, C, &C_stride)


cdef void add_cross(int rows, int cols, int depth, double a, const double *A, int A_stride,
                    const double *B, int B_stride, bint keep, double *C, int C_stride) noexcept nogil:
    cdef double weight = -a
    cdef dq_cross product = dq_cross(
        rows=rows, cols=cols, depth=depth, A=A, B=B, weights=&weight, C=C, A_stride=A_stride,
        B_stride=B_stride, C_stride=C_stride, weight_stride=0, strip_gap=0, fresh=not keep, upper=False)
    if <double>rows * cols * depth < LARGE:
        KERNELS.subtract_cross(&product)
    else:
        blas_cross(rows, cols, depth, a, A, A_stride, B, B_stride, keep, C, C_stride)


cdef double *room_if_small(int rows, int cols, int depth) noexcept nogil:
    """Room for copies of both operands of a triangular product that is ours to do, or else NULL."""
    if <double>rows * cols * depth >= LARGE:
        return NULL
    return <double *>malloc((<size_t>rows + cols) * depth * sizeof(double))


cdef void copy(int rows, int cols, const double *A, size_t stride, bint upper, bint transpose,
               double *target) noexcept nogil:
    """A or its upper triangle, transposed or not, with no gaps between the rows."""
    cdef Py_ssize_t i, j, zeros
    if not transpose:
        for i in range(rows):
            zeros = i if upper else 0
            memset(target + i * cols, 0, zeros * sizeof(double))
            memcpy(target + i * cols + zeros, A + i * stride + zeros, (cols - zeros) * sizeof(double))
        return
    for j in range(cols):
        zeros = rows - j - 1 if upper else 0
        for i in range(rows - zeros):
            target[j * rows + i] = A[i * stride + j]
        memset(target + (j + 1) * rows - zeros, 0, zeros * sizeof(double))


cdef void upper_times(int rows, int cols, double a, const double *U, bint transpose,
                      double *B, int stride) noexcept nogil:
    cdef char form = b"T" if transpose else b"N"
    cdef double *left = room_if_small(rows, cols, rows)
    if left:
        copy(rows, rows, U, stride, True, not transpose, left)
        copy(rows, cols, B, stride, False, False, left + rows * rows)
        add_cross(rows, cols, rows, a, left, rows, left + rows * rows, cols, False, B, stride)
        free(left)
    elif dtrmm or load():
        dtrmm("R", "L", &form, "N", &cols, &rows, &a, U, &stride, B, &stride)


cdef void times_upper(int rows, int cols, double *B, const double *U, int stride) noexcept nogil:
    cdef double one = 1
    cdef double *left = room_if_small(rows, cols, cols)
    cdef int first = 0, end
    if left:
        copy(rows, cols, B, stride, False, True, left)
        copy(cols, cols, U, stride, True, False, left + rows * cols)
        while first < cols:  # by strips, to skip most of U's zeros
            end = min(first + DQ_STRIP, cols)
            add_cross(rows, end - first, end, 1, left, rows, left + rows * cols + first, cols, False, B + first, stride)
            first = end
        free(left)
    elif dtrmm or load():
        dtrmm("L", "L", "N", "N", &cols, &rows, &one, U, &stride, B, &stride)
