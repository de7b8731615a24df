"""Splits K's nodes into a core and the rest, whose elimination fills nothing but the core.

With the rows as links the core's matrix is H + A'DA, as suits dense or tall data. With the
variables as links it is A D A', as suits a diagonal H with few rows or with stages. Slacks and
residuals are leaves; a slack that several rows share is a hub.
"""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memset

from duquad._core.clib cimport dq_column, dq_row
from duquad._core.factorisation cimport first_edge, row_of_node, spend_on_row, step_cycles
from duquad._core.memory cimport padded

cdef enum:
    NONE = -1

# Costs in processor cycles, as measured with AVX-512. Only their rough proportions matter.
cdef double DENSE_TERM = 0.1   # a multiply-add in a product of matrices
cdef double DENSE_READ = 0.3   # an entry in a product with a vector
cdef double SPARSE_TERM = 2    # either, through an index
cdef double LOOP = 10          # starting a loop
cdef double PIVOT = 150        # a row of the core, however short
# Hubs are worth looking for if each would gather no more than this share of the links.
cdef double SMALL_GROUP = 0.125


cdef inline double link_factor_cycles(Reach reach, bint dense) noexcept nogil:
    cdef double span = padded(reach.end - reach.first)
    return DENSE_TERM * span * (span + 8) / 2 if dense else (SPARSE_TERM * reach.count / 2 + LOOP) * reach.count


cdef inline double link_solve_cycles(Reach reach, bint dense) noexcept nogil:
    return 2 * (DENSE_READ * padded(reach.end - reach.first) if dense else SPARSE_TERM * reach.count + LOOP / 2)


cdef bint is_dense(Reach reach) noexcept nogil:
    """Whether a link's entries are better kept with the zeros between them."""
    return (step_cycles(link_factor_cycles(reach, True), link_solve_cycles(reach, True))
            < step_cycles(link_factor_cycles(reach, False), link_solve_cycles(reach, False)))


cdef Split make_split(const Saddle *K, Watch watch):
    """None if time runs out."""
    cdef Split split = Split.__new__(Split)
    cdef Arena arena = Arena.__new__(Arena)
    cdef size_t size = K.size
    split.arena, split.K, split.watch = arena, K, watch
    split.degree, split.coupled, split.parent = arena.filled(size, 0), arena.filled(size, 0), arena.filled(size, 0)
    split.role, split.leaves = arena.filled(size, CORE), arena.integers(size)
    split.position, split.ends, split.votes = arena.integers(size), arena.integers(size), arena.integers(size)
    split.reach = <Reach *>arena.take(size * sizeof(Reach))
    with nogil:
        split.peel()
    return None if watch.stopped else split


cdef inline void widen(Reach *reach, int first, int end) noexcept nogil:
    reach.first, reach.end, reach.count = min(reach.first, first), max(reach.end, end), reach.count + 1


@cython.final
cdef class Split:
    cdef int peel(self) except -1 nogil:
        """Find the leaves. The exclusive or of a node's neighbours names the last one left."""
        cdef const Saddle *K = self.K
        cdef int *degree = self.degree
        cdef int *others = self.parent
        cdef int i, j, k, linked, count, own, done = 0
        cdef dq_row row
        for i in range(K.size):
            row, count, own = row_of_node(K, i), 0, 0
            if spend_on_row(self.watch, i, row):
                return 0
            for k in range(first_edge(K, i, row), row.count):
                j, linked = dq_column(row, k), row.values[k] != 0
                count, own = count + linked, own ^ (j & -linked)
                degree[j], others[j] = degree[j] + linked, others[j] ^ (i & -linked)
            degree[i], others[i] = degree[i] + count, others[i] ^ own
            self.edges += count
            if i < K.n:
                self.coupled[i] = degree[i]
        for i in range(K.size):
            if degree[i] <= 1:
                self.leaves[self.leaf_count] = i
                self.leaf_count += 1
        while done < self.leaf_count:
            i, done = self.leaves[done], done + 1
            self.role[i], j = LEAF, others[i]
            if degree[i] == 0:
                self.parent[i] = i
                continue
            degree[j], others[j] = degree[j] - 1, others[j] ^ i
            self.coupled[j] -= i < K.n and j < K.n
            if degree[j] == 1:
                self.leaves[self.leaf_count] = j
                self.leaf_count += 1
        return 0

    cdef double choose(self, const int *ranking, double bound) noexcept nogil:
        """Take the split that makes a step cheapest, and return its cycles.

        They are infinite if time runs out, and may be if no split stays within `bound`.
        The core is in the order of `ranking`, which lists all nodes, or in K's own if that is NULL.
        """
        cdef bint rows_first = self.assign(True) >= self.assign(False), rows_are_links, with_hubs
        cdef bint best_side = rows_first, best_hubs = False, current = False
        cdef double cycles, least = INFINITY
        cdef int trial
        for trial in range(4):
            rows_are_links, with_hubs = rows_first == (trial < 2), trial % 2
            if with_hubs and ranking or trial == 2 and self.assign(rows_are_links) == 0:
                continue
            self.assign(rows_are_links)
            if with_hubs and not self.find_hubs(rows_are_links) or self.least_cycles() >= min(least, bound):
                continue
            cycles = self.measure(ranking)
            current = cycles < least
            if current:
                least, best_side, best_hubs = cycles, rows_are_links, with_hubs
        if least == INFINITY:
            return least
        self.assign(best_side)
        if best_hubs:
            self.find_hubs(best_side)
        return least if current else self.measure(ranking)

    cdef int assign(self, bint rows_are_links) noexcept nogil:
        """Returns the number of links."""
        cdef int i, links = 0
        cdef bint is_link
        for i in range(self.K.size):
            if self.role[i] != LEAF:
                is_link = (i >= self.K.n) == rows_are_links and self.coupled[i] == 0
                self.role[i], self.parent[i], links = LINK if is_link else CORE, i, links + is_link
        return links

    cdef double least_cycles(self) noexcept nogil:
        """A bound that needs no pass over the edges: a link's neighbours fill in among themselves."""
        cdef double clique = 0, core = 0
        cdef int i
        for i in range(self.K.size):
            core += self.role[i] == CORE
            if self.role[i] == LINK:
                clique = max(clique, self.degree[i] - 1)
        return 2 * PIVOT * core + DENSE_TERM * clique * clique * clique / 6

    cdef bint find_hubs(self, bint rows_are_links) noexcept nogil:
        """Each link picks its neighbour of least degree. One that all its neighbours pick is a hub."""
        cdef const Saddle *K = self.K
        cdef int *role = self.role
        cdef int *parent = self.parent
        cdef int i, k, link, other, links = 0, hubs = 0
        cdef dq_row row
        for i in range(K.size):
            links += role[i] == LINK
        for i in range(K.size):
            if role[i] == CORE and self.coupled[i] == 0 and self.degree[i] <= SMALL_GROUP * links:
                role[i], hubs = HUB, hubs + 1
        if hubs == 0:
            return False
        for i in range(K.n, K.size):
            row = row_of_node(K, i)
            for k in range(row.count):
                link, other = (i, dq_column(row, k)) if rows_are_links else (dq_column(row, k), i)
                if role[other] == HUB and role[link] == LINK and row.values[k] != 0:
                    if parent[link] == link or self.degree[other] < self.degree[parent[link]]:
                        parent[link] = other
        memset(self.votes, 0, K.size * sizeof(int))
        for i in range(K.size):
            self.votes[parent[i]] += role[i] == LINK
        for i in range(K.size):
            if role[i] == HUB and self.votes[i] < self.degree[i]:
                role[i], hubs = CORE, hubs - 1
        for i in range(K.size):
            if role[i] == LINK and role[parent[i]] != HUB:
                parent[i] = i
        return hubs > 0

    cdef double measure(self, const int *ranking) noexcept nogil:
        """Lay the core out, and return the cycles of a step."""
        cdef int i, node, end = 0, size = self.K.size
        cdef Reach reach
        cdef double length
        cdef bint dense
        self.core_size = 0
        for i in range(size):
            node = ranking[i] if ranking else i
            self.position[node], self.reach[node] = NONE, Reach(first=size, end=0, count=0)
            if self.role[node] == CORE:
                self.position[node], self.ends[self.core_size] = self.core_size, self.core_size + 1
                self.core_size += 1
        if not self.trace_edges():
            return INFINITY
        for i in range(size):
            if self.role[i] == LINK and self.parent[i] != i and self.reach[i].count:
                widen(&self.reach[self.parent[i]], self.reach[i].first, self.reach[i].end)
        self.factor_cycles = self.solve_cycles = LOOP * size
        for i in range(size):
            reach = self.reach[i]
            if reach.count:
                self.ends[reach.first] = max(self.ends[reach.first], reach.end)
                dense = self.role[i] == HUB or is_dense(reach)
                self.factor_cycles += link_factor_cycles(reach, dense)
                self.solve_cycles += link_solve_cycles(reach, dense)
        self.band_entries = 0
        for i in range(self.core_size):
            end = self.ends[i] = max(self.ends[i], end)
            length = end - i + 8  # rows are worked on eight at a time
            self.band_entries += end - i
            self.factor_cycles += PIVOT + DENSE_TERM * length * length / 2 + 2 * DENSE_READ * length
            self.solve_cycles += PIVOT / 3 + 2 * DENSE_READ * length
        return step_cycles(self.factor_cycles, self.solve_cycles)

    cdef bint trace_edges(self) noexcept nogil:
        """Find the links' reach, and the ends of the core's own rows. False if time runs out."""
        cdef const Saddle *K = self.K
        cdef const int *position = self.position
        cdef int i, j, k, here, there
        cdef Reach reach
        cdef dq_row row
        self.core_has_edges = False
        for i in range(K.size):
            row, here, reach = row_of_node(K, i), position[i], Reach(first=K.size, end=0, count=0)
            if spend_on_row(self.watch, i, row):
                return False
            if self.role[i] == LEAF or self.role[i] == HUB:
                continue
            for k in range(first_edge(K, i, row), row.count):
                if row.values[k] == 0:
                    continue
                j = dq_column(row, k)
                there = position[j]
                if there != NONE:
                    widen(&reach, there, there + 1)
                elif here != NONE and self.role[j] == LINK:
                    widen(&self.reach[j], here, here + 1)
            if reach.count and here == NONE:
                self.reach[i] = reach
            elif reach.count:
                self.core_has_edges = True
                self.ends[here] = max(self.ends[here], reach.end)
                self.ends[reach.first] = max(self.ends[reach.first], here + 1)
        return True
