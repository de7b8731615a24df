"""Products with a sparse A and its transpose, on one thread or two.

Both go row by row, and each row is summed by one thread, so the result is the same either way.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free
from cpython.pythread cimport (
    WAIT_LOCK, NOWAIT_LOCK, PyThread_acquire_lock, PyThread_allocate_lock, PyThread_free_lock,
    PyThread_release_lock,
)
from libc.math cimport INFINITY

from duquad._core.memory cimport allocate
from duquad._core.storage cimport Matrix, transposed

from threading import Thread

cdef enum:
    # Waking the other thread takes about as long as a product with half this many entries.
    WORTH_SHARING = 100000
    # A huge product looks for Ctrl-C after this many slices, a few milliseconds of short rows.
    SLICES_BETWEEN_LOOKS = 16384


@cython.final
cdef class SparseProducts:
    def __cinit__(self, Matrix A not None):
        self.slice(0, &A.view)
        cdef Matrix transpose = transposed(&A.view)
        self.slice(1, &transpose.view)

    def __dealloc__(self):
        for which in range(2):
            PyMem_Free(self.plans[which])
            PyMem_Free(self.entries[which])
        if self.asked:
            PyThread_free_lock(self.asked)
        if self.done:
            PyThread_free_lock(self.done)

    cdef int slice(self, int which, const dq_matrix *M) except -1:
        cdef dq_sliced *sliced = &self.matrices[which]
        cdef size_t slices = (M.rows + DQ_SLICE - 1) // DQ_SLICE
        sliced.slices = slices
        sliced.starts = <size_t *>allocate(&self.plans[which], slices + 1 + slices * DQ_SLICE // 2)
        sliced.rows = <int *>(sliced.starts + slices + 1)
        PyErr_CheckSignals()
        dq_plan_slices(M, sliced)
        cdef size_t entries = sliced.starts[slices]
        sliced.values = allocate(&self.entries[which], entries + entries // 2)
        sliced.columns = <int *>(sliced.values + entries)
        with nogil:
            dq_fill_slices(M, sliced)
        while sliced.starts[self.middles[which]] < entries // 2:
            self.middles[which] += 1
        return PyErr_CheckSignals()

    cdef void multiply(self, int which, const double *x, double *product) noexcept nogil:
        self.which, self.x, self.product = which, x, product
        if self.shared:
            PyThread_release_lock(self.asked)
        self.multiply_part(0, self.middles[which] if self.shared else self.matrices[which].slices, True)
        if self.shared:
            PyThread_acquire_lock(self.done, WAIT_LOCK)

    cdef void multiply_part(self, int first, int end, bint polling) noexcept nogil:
        """After Ctrl-C the product is left unfinished, since the solve will raise."""
        cdef int last
        while first < end and self.watch.pending is None:
            last = min(first + SLICES_BETWEEN_LOOKS, end)
            dq_multiply_slices(&self.matrices[self.which], first, last, self.x, self.product)
            if polling and last < end:
                self.watch.spend(INFINITY)
            first = last

    cdef int begin(self, Watch watch, int threads) except -1:
        """Begin a run, with a second thread if one is allowed and A is large enough to gain by it."""
        self.watch = watch
        if threads == 1 or self.matrices[0].starts[self.matrices[0].slices] < WORTH_SHARING:
            return 0
        if self.asked == NULL:
            self.asked = held_lock()
        if self.done == NULL:
            self.done = held_lock()
        self.thread = Thread(target=self.serve, name="duquad products", daemon=True)
        self.thread.start()
        self.shared = True
        return 0

    cdef int end(self) except -1:
        if self.shared:
            self.shared, self.x = False, NULL
            PyThread_release_lock(self.asked)
            thread, self.thread = self.thread, None
            thread.join()
        self.watch = None
        return 0

    def serve(self):
        with nogil:
            while PyThread_acquire_lock(self.asked, WAIT_LOCK) and self.x != NULL:
                self.multiply_part(self.middles[self.which], self.matrices[self.which].slices, False)
                PyThread_release_lock(self.done)


cdef void multiply(void *products, int transposed, const double *x, double *product) noexcept nogil:
    """`SparseProducts.multiply` as a callback for the C loop."""
    (<SparseProducts>products).multiply(transposed, x, product)


cdef PyThread_type_lock held_lock() except NULL:
    cdef PyThread_type_lock lock = PyThread_allocate_lock()
    if lock == NULL:
        raise MemoryError("DuQuad could not allocate a lock")
    PyThread_acquire_lock(lock, NOWAIT_LOCK)
    return lock
