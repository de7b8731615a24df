cdef class Arena:
    cdef void *newest  # each block starts with the address of the one before
    cdef char *free
    cdef size_t room, total  # bytes free in the newest block, and in all blocks

    cdef void *take(self, size_t size) except NULL nogil
    cdef double *reals(self, size_t count) except NULL nogil
    cdef int *integers(self, size_t count) except NULL nogil
    cdef int *filled(self, size_t count, int value) except NULL nogil
