"""The corners of a polytope that contains a region, and so rule out half-spaces at a glance.

In few dimensions this spares most feasibility problems. The polytope need not be tight, so a cut
that is awkward to make is left out.
"""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport uint64_t

cdef enum:
    MOST_CORNERS = 512  # beyond this, looking at them all costs as much as a feasibility problem
    MOST_DIMENSIONS = 8
    MOST_TRIES = 4

# A cut keeps this far from every corner, which is far more than their rounding. Each corner then
# lies on exactly `dimension` faces, and two are joined by an edge if they share all but one.
cdef double CLEARANCE = 1e-9


cdef inline bint is_one_bit(uint64_t bits) noexcept nogil:
    return bits & (bits - 1) == 0


@cython.final
cdef class Outline:
    def __init__(self, int dimension):
        """The box -1 <= t <= 1, or no corners if it has too many."""
        cdef int i, j, upper
        self.arena, self.dimension = Arena(), min(dimension, MOST_DIMENSIONS)
        self.heights, self.corners = self.arena.reals(MOST_CORNERS), self.new_corners()
        self.corners.count = 1 << dimension if dimension <= MOST_DIMENSIONS else 0
        for i in range(self.corners.count):
            self.corners.faces[i] = 0
            for j in range(dimension):
                upper = i >> j & 1
                self.corners.coordinates[j * MOST_CORNERS + i] = 2 * upper - 1
                self.corners.faces[i] |= <uint64_t>1 << (2 * j + upper)

    cdef Corners *new_corners(self) except NULL nogil:
        cdef Corners *corners = <Corners *>self.arena.take(sizeof(Corners))
        corners.next, corners.coordinates = NULL, self.arena.reals(self.dimension * MOST_CORNERS)
        corners.faces = <uint64_t *>self.arena.take(MOST_CORNERS * sizeof(uint64_t))
        return corners

    cdef void measure(self, const double *normal, double constant) noexcept nogil:
        """heights = normal't + constant, at each corner t."""
        cdef int count = self.corners.count, i, j
        cdef double *heights = self.heights
        cdef const double *coordinates
        cdef double slope
        for i in range(count):
            heights[i] = constant
        for j in range(self.dimension):
            slope, coordinates = normal[j], self.corners.coordinates + j * MOST_CORNERS
            for i in range(count):
                heights[i] += slope * coordinates[i]

    cdef int sign_of(self, const double *normal, double constant) noexcept nogil:
        """The sign that normal't + constant surely has throughout, or 0. The normal has length 1."""
        cdef int above = 0, below = 0, count = self.corners.count, i
        self.measure(normal, constant)
        for i in range(count):
            above += self.heights[i] > CLEARANCE
            below += self.heights[i] < -CLEARANCE
        return (above == count) - (below == count)

    cdef int cut(self, const double *normal, double constant) except -1 nogil:
        """Keep at least the part where normal't + constant >= 0."""
        cdef Corners *old = self.corners
        cdef const double *heights = self.heights
        cdef int i, j, k, attempt
        cdef uint64_t used = 0, face
        cdef double share, start
        for attempt in range(1, MOST_TRIES + 1):
            self.measure(normal, constant + 3 * attempt * CLEARANCE)
            for i in range(old.count):
                if fabs(heights[i]) < CLEARANCE:
                    break
                used |= old.faces[i]
            else:
                break
        else:
            return 0
        face = ~used & (used + 1)  # the first bit that is free
        if old.next == NULL:
            old.next = self.new_corners()
        cdef Corners *new = old.next
        new.count = 0
        # A corner above the cut stays (k = i), and each edge from it to one below gives another.
        for i in range(old.count):
            for k in range(old.count if heights[i] > 0 else 0):
                if k == i or heights[k] < 0 and is_one_bit(old.faces[i] & ~old.faces[k]):
                    if new.count == MOST_CORNERS or not face:
                        return 0
                    share = 0 if k == i else heights[i] / (heights[i] - heights[k])
                    for j in range(self.dimension):
                        start = old.coordinates[j * MOST_CORNERS + i]
                        new.coordinates[j * MOST_CORNERS + new.count] = (
                            start + share * (old.coordinates[j * MOST_CORNERS + k] - start))
                    new.faces[new.count] = old.faces[i] if k == i else old.faces[i] & old.faces[k] | face
                    new.count += 1
        self.corners = new
        return 0
