cimport cython

from duquad._core.clib cimport dq_matrix


@cython.final
@cython.no_gc
cdef class Matrix:
    cdef dq_matrix view
    cdef void *block
    cdef double largest      # the largest magnitude of an entry
    cdef bint given_sparse   # how it is shown; a dense array of mostly zeros is stored sparse too
    cdef object densified

    cdef object shown(self)


cdef Matrix read_matrix(value, str name, int columns)
cdef Matrix zero_matrix(int rows, int cols, bint given_sparse)
cdef Matrix transposed(const dq_matrix *source)
cdef Matrix symmetric(Matrix H)
cdef object read_only_view(owner, const void *data, Py_ssize_t count, int dtype)
