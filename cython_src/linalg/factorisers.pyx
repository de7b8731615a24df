"""Chooses how to factorise K from its pattern, by estimated work. Cheap analyses come first."""

from libc.math cimport INFINITY

from duquad._core.condensed cimport plan_condensed
from duquad._core.factorisation cimport step_cycles
from duquad._core.ldl cimport plan_ldl
from duquad._core.ordering cimport Graph, level_order, make_graph
from duquad._core.split cimport Split, make_split

# The fewest cycles that a step takes with the general factorisation, its ordering's share included.
cdef double PER_EDGE = 35
cdef double PER_NODE = 100
# No ordering does much better than a core with at most this many entries for each edge of K.
cdef double LITTLE_FILL = 1.5
# With fewer edges for each node, the dense kernels have too little to work on.
cdef double THICK = 4
# A band is a chain if its rows are shorter than this share of the core.
cdef double NARROW = 0.2
# A chain is turned round if that makes a step no dearer than by this factor.
cdef double TURNING_COST = 1.2


cdef Factorisation plan_factorisation(const Saddle *K, Watch watch):
    """None if time runs out."""
    cdef Split split = make_split(K, watch)
    if split is None:
        return None
    cdef double cycles, natural
    with nogil:
        cycles = natural = split.choose(NULL, INFINITY if is_thick(split) else least_general_cycles(split))
    if watch.stopped:
        return None
    if is_hard_to_beat(split, cycles):
        turn_round(split)
        return None if watch.stopped else plan_condensed(split)

    cdef Graph graph
    cdef int *levels = NULL
    with nogil:
        if make_graph(K, &graph, split.arena, watch) and is_thick(split):
            levels = split.arena.integers(K.size)
            level_order(&graph, levels, split.arena)
            cycles = split.choose(levels, INFINITY)
    if watch.stopped:
        return None
    if is_hard_to_beat(split, cycles):
        return plan_condensed(split)

    cdef Factorisation general = plan_ldl(&graph, watch)
    if general is None or step_cycles(general.factor_cycles, general.solve_cycles) <= min(cycles, natural):
        return general
    if natural < cycles:
        split.choose(NULL, INFINITY)
    return None if watch.stopped else plan_condensed(split)


cdef int turn_round(Split split) except -1:
    """Factors are kept up to the first row that changes. Along a chain of stages, most changes are
    in the first ones, so these are eliminated last unless that costs more."""
    cdef double cycles = step_cycles(split.factor_cycles, split.solve_cycles)
    if split.band_entries >= NARROW * split.core_size * split.core_size:
        return 0
    cdef int i, size = split.K.size
    cdef int *backwards = split.arena.integers(size)
    for i in range(size):
        backwards[i] = size - 1 - i
    with nogil:
        if split.measure(backwards) > TURNING_COST * cycles:
            split.measure(NULL)
    return 0


cdef bint is_thick(Split split) noexcept nogil:
    return split.edges >= THICK * split.K.size


cdef double least_general_cycles(Split split) noexcept nogil:
    return PER_EDGE * split.edges + PER_NODE * split.K.size


cdef bint is_hard_to_beat(Split split, double cycles) noexcept:
    return cycles <= least_general_cycles(split) or is_thick(split) and split.band_entries <= LITTLE_FILL * split.edges
