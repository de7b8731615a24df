cimport cython

from duquad._core.arena cimport Arena
from duquad._core.factorisation cimport Saddle
from duquad._core.watch cimport Watch


cdef enum Role:
    LEAF  # has one neighbour at most, its parent, once earlier leaves are gone
    LINK  # has no neighbours but in the core, and perhaps a hub for a parent
    HUB   # has no neighbours but links that have no other hub
    CORE


# The positions in the core that a link or hub touches: `count` of those from `first` to `end` - 1.
cdef struct Reach:
    int first, end, count


@cython.final
cdef class Split:
    cdef Arena arena
    cdef const Saddle *K
    cdef Watch watch
    cdef double edges
    cdef int *degree      # without the leaves
    cdef int *coupled     # how much of that is through H
    cdef int *leaves      # in order of elimination
    cdef int *votes       # the links that have picked each node for their hub
    cdef int leaf_count

    # The choice last made:
    cdef int *role
    cdef int *parent      # or the node itself
    cdef int *position    # in the core
    cdef Reach *reach
    cdef int core_size
    cdef int *ends        # of the core's rows, with the fill
    cdef bint core_has_edges
    cdef double factor_cycles, solve_cycles, band_entries

    cdef int peel(self) except -1 nogil
    cdef double choose(self, const int *ranking, double bound) noexcept nogil
    cdef int assign(self, bint rows_are_links) noexcept nogil
    cdef double least_cycles(self) noexcept nogil
    cdef bint find_hubs(self, bint rows_are_links) noexcept nogil
    cdef double measure(self, const int *ranking) noexcept nogil
    cdef bint trace_edges(self) noexcept nogil


cdef Split make_split(const Saddle *K, Watch watch)
cdef bint is_dense(Reach reach) noexcept nogil
