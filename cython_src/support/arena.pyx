"""Memory that is handed out piece by piece, without the GIL, and freed all at once."""

from libc.stdlib cimport free, malloc

cdef enum:
    ALIGNMENT = 16
    SMALLEST_BLOCK = 32768  # a tiny problem then needs one call to malloc


cdef class Arena:
    def __dealloc__(self):
        cdef void *block
        while self.newest:
            block, self.newest = self.newest, (<void **>self.newest)[0]
            free(block)

    cdef void *take(self, size_t size) except NULL nogil:
        size = (size // ALIGNMENT + 1) * ALIGNMENT
        cdef size_t room = max(size, <size_t>SMALLEST_BLOCK)
        cdef void **block
        if size > self.room:
            block = <void **>malloc(ALIGNMENT + room)
            if block == NULL:
                with gil:
                    raise MemoryError(f"the interior method could not allocate {size / 1e6:.0f} MB")
            block[0], self.newest = self.newest, block
            self.free, self.room = <char *>block + ALIGNMENT, room
        self.free += size
        self.room -= size
        return self.free - size

    cdef double *reals(self, size_t count) except NULL nogil:
        return <double *>self.take(count * sizeof(double))

    cdef int *integers(self, size_t count) except NULL nogil:
        return <int *>self.take(count * sizeof(int))

    cdef int *filled(self, size_t count, int value) except NULL nogil:
        cdef int *numbers = self.integers(count)
        cdef size_t i
        for i in range(count):
            numbers[i] = value
        return numbers
