"""Memory that is handed out piece by piece, without the GIL, and freed all at once."""

from libc.stdlib cimport free, malloc

cdef enum:
    ALIGNMENT = 64  # a cache line, and the widest vector
    SMALLEST_BLOCK = 32768  # a tiny problem then needs one call to malloc
    LARGEST_SPARE = 30_000_000


cdef class Arena:
    def __dealloc__(self):
        cdef void *block
        while self.newest:
            block, self.newest = self.newest, (<void **>self.newest)[0]
            free(block)

    cdef void *take(self, size_t size) except NULL nogil:
        size = (size // ALIGNMENT + 1) * ALIGNMENT
        # malloc keeps freed memory in proportion to its largest block, so growing blocks spare the next
        # solve most of its page faults. Room that is never touched costs nothing.
        cdef size_t room = max(size, <size_t>SMALLEST_BLOCK, min(3 * self.total, <size_t>LARGEST_SPARE))
        cdef void **block
        if size > self.room:
            block = <void **>malloc(ALIGNMENT + room)
            if block == NULL:
                with gil:
                    raise MemoryError(f"the interior method could not allocate {size / 1e6:.0f} MB")
            block[0], self.newest = self.newest, block
            self.free = <char *>block + ALIGNMENT - <size_t>block % ALIGNMENT
            self.room, self.total = room, self.total + room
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
