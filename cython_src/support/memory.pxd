# Work arrays: one allocation, cut into pieces that each start on a cache line.

from cpython.mem cimport PyMem_Malloc


cdef inline size_t padded(size_t count) noexcept nogil:
    """`count` doubles, rounded up to whole cache lines."""
    return (count + 7) & ~<size_t>7


cdef inline double *allocate(void **block, size_t count) except NULL:
    """Room for `count` doubles. The caller frees `block[0]` with PyMem_Free."""
    block[0] = PyMem_Malloc(count * sizeof(double) + 64)
    if block[0] == NULL:
        raise MemoryError(f"DuQuad could not allocate {count * sizeof(double)} bytes")
    return <double *>((<size_t>block[0] + 63) & ~<size_t>63)


cdef inline double *take(double **cursor, size_t count) noexcept nogil:
    """The next piece, which uses up padded(count) doubles."""
    cursor[0] += padded(count)
    return cursor[0] - padded(count)
