from duquad._core.arena cimport Arena
from duquad._core.ordering cimport Graph
from duquad._core.watch cimport Watch

# Consecutive columns of L, stored as one dense column-major panel.
cdef struct Supernode:
    int first, width, height
    int *rows               # rising; the first `width` are its own columns
    Py_ssize_t offset       # of the panel among L's values
    Py_ssize_t updates_end  # its updates follow those of the supernode before

# `count` rows of an earlier supernode, from its row `skip` on, are columns of the one updated.
cdef struct Update:
    int source, skip, count


cdef class Supernodes:
    cdef Arena arena
    cdef int size, count, tallest
    cdef int *order  # column j of L belongs to row order[j] of K
    cdef Supernode *nodes
    cdef Update *updates
    cdef int edges
    cdef Py_ssize_t *targets  # where each edge of K goes among L's values
    cdef Py_ssize_t stored    # values of L
    cdef double flops         # of one factorisation, outside the fringe

    # The fringe: the first columns, which are so thin that each is a supernode with no `updates`.
    cdef int fringe
    cdef unsigned char *heights
    cdef unsigned *pair_targets  # where the product of each pair of a column's entries goes
    cdef Py_ssize_t pairs

cdef enum:
    WIDEST = 64  # wide enough for BLAS to reach its speed, and a panel still fits the cache

cdef Supernodes analyse(const Graph *K, Watch watch)
