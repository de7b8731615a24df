"""The pattern of L in K = L D L', worked out once and grouped into dense panels."""

from libc.limits cimport UINT_MAX
from libc.string cimport memcpy

from duquad._core.ordering cimport least_fill_order, sort_by

cdef enum:
    NONE = -1

# A panel may store this share of zeros, and needs this many columns and entries to beat plain loops.
# Timings on the Maros-Meszaros set are flat from half to twice these values.
cdef double ZEROS = 0.3
cdef int NARROWEST = 4
cdef double SMALLEST = 100
# A column of the fringe has at most this many entries below the diagonal. Its list of pairs then
# takes a few times the memory of its values.
cdef int THIN = 12


cdef inline bint worth_merging(Py_ssize_t width, Py_ssize_t below, Py_ssize_t nonzeros) noexcept nogil:
    """Whether a panel's speed repays the zeros that it stores."""
    cdef Py_ssize_t stored = width * (width + 1) // 2 + width * below
    return width <= WIDEST and stored - nonzeros <= ZEROS * stored


cdef class PatternFinder:
    """The steps from K to its Supernodes, and their scratch arrays."""

    cdef Arena arena
    cdef Watch watch
    cdef Supernodes result
    cdef const Graph *K
    cdef int size
    cdef int *place   # the inverse of the order
    cdef int *parent  # the elimination tree
    cdef int *below   # the nonzeros under each diagonal entry of L
    cdef int *owner   # each column's supernode
    cdef int *mark
    cdef Py_ssize_t *next_pair  # of each column of the fringe

    cdef void invert_order(self) noexcept nogil:
        cdef int j
        for j in range(self.size):
            self.place[self.result.order[j]] = j

    cdef int grow_tree(self) except -1 nogil:
        """Row i of L is all that the tree's paths reach from the entries in row i of K."""
        cdef int i, j, k, row
        cdef Py_ssize_t work
        for i in range(self.size):
            self.parent[i], self.below[i], self.mark[i] = NONE, 0, i
            row, work = self.result.order[i], 1
            for k in range(self.K.starts[row], self.K.starts[row + 1]):
                j = self.place[self.K.neighbours[k]]
                while j < i and self.mark[j] != i:
                    if self.parent[j] == NONE:
                        self.parent[j] = i
                    self.below[j] += 1
                    self.mark[j] = i
                    j = self.parent[j]
                    work += 1
            if self.watch.spend(10 * work):
                return False
        return True

    cdef int postorder(self) except -1 nogil:
        """Renumber so that each subtree is consecutive, which makes like columns neighbours."""
        cdef int j, up, n = self.size, roots_end = n
        cdef int *descendants = self.arena.filled(n, 0)
        cdef int *renamed = self.arena.integers(n)
        cdef int *free_end = self.arena.integers(n)
        for j in range(n):
            if self.parent[j] != NONE:
                descendants[self.parent[j]] += descendants[j] + 1
        for j in range(n - 1, -1, -1):
            up = self.parent[j]
            if up == NONE:
                renamed[j] = roots_end - 1
                roots_end -= descendants[j] + 1
            else:
                renamed[j] = free_end[up] - 1
                free_end[up] -= descendants[j] + 1
            free_end[j] = renamed[j]
        self.renumber(renamed)
        return 0

    cdef int gather_fringe(self) except -1 nogil:
        """Put first the thin columns that depend on thin ones alone, level by level and alike with
        alike. The processor can then foresee their short loops, and overlap them."""
        cdef int *level = self.arena.filled(self.size, 0)  # NONE outside the fringe
        cdef int *columns = self.arena.integers(self.size)
        cdef int *renamed = self.arena.integers(self.size)
        cdef int j, up, count = 0
        cdef double entries = self.size
        for j in range(self.size):
            entries += self.below[j]
            if self.below[j] > THIN:
                level[j] = NONE
            if level[j] != NONE:
                columns[count] = j
                count += 1
            up = self.parent[j]
            if up != NONE and level[up] != NONE:
                level[up] = NONE if level[j] == NONE else max(level[up], level[j] + 1)
        if 4 * entries > UINT_MAX:  # with the panels' zeros, too many for `pair_targets` to address
            return 0
        sort_by(self.below, columns, count, self.arena)
        sort_by(level, columns, count, self.arena)
        self.result.fringe = count
        for j in range(count):
            renamed[columns[j]] = j
        for j in range(self.size):
            if level[j] == NONE:
                renamed[j] = count
                count += 1
        self.renumber(renamed)
        return 0

    cdef void renumber(self, const int *renamed) noexcept nogil:
        cdef int j
        for j in range(self.size):
            if self.parent[j] != NONE:
                self.parent[j] = renamed[self.parent[j]]
        self.move(self.parent, renamed)
        self.move(self.below, renamed)
        self.move(self.result.order, renamed)

    cdef void move(self, int *values, const int *renamed) noexcept nogil:
        cdef int j
        memcpy(self.mark, values, self.size * sizeof(int))
        for j in range(self.size):
            values[renamed[j]] = self.mark[j]

    cdef void group_columns(self) noexcept nogil:
        """Let a column join its last child, or a sibling, where their patterns nearly agree."""
        cdef int j, up, below, first = self.result.fringe
        for j in range(first):
            self.close_group(j, 1, self.below[j] + 1)
        self.result.flops = 0
        if first == self.size:
            return
        cdef int height = self.below[first] + 1
        cdef Py_ssize_t nonzeros = height
        for j in range(first + 1, self.size):
            up, below = self.parent[j - 1], NONE
            if up == j:
                below = self.below[j]
            elif up != NONE and up == self.parent[j]:
                below = self.below[up] + 1  # at most: both lie within their parent's pattern
            nonzeros += self.below[j] + 1
            if below == NONE or not worth_merging(j + 1 - first, below, nonzeros):
                self.close_group(first, j - first, height)
                first, below, nonzeros = j, self.below[j], self.below[j] + 1
            height = j + 1 - first + below
        self.close_group(first, self.size - first, height)

    cdef void close_group(self, int first, int width, int height) noexcept nogil:
        """Make these columns one supernode, or one each if they are too few to gain by it."""
        cdef bint panel = width >= NARROWEST and <double>width * height >= SMALLEST
        cdef Supernode *node
        cdef int j
        for j in range(first, first + width):
            if j == first or not panel:
                node = &self.result.nodes[self.result.count]
                node.first, node.width = j, width if panel else 1
                node.height = height if panel else self.below[j] + 1
                self.result.count += 1
            self.owner[j] = self.result.count - 1
            self.result.flops += <double>self.below[j] * self.below[j]

    cdef int list_rows(self) except -1 nogil:
        """Walk the tree of supernodes from each row in turn, so that all lists come out sorted."""
        cdef Supernode *nodes = self.result.nodes
        cdef Supernode *target
        cdef int *latest = self.arena.filled(self.result.count, NONE)  # the last row of each
        cdef Update **open_update = <Update **>self.arena.take(self.result.count * sizeof(Update *))
        cdef Update *update = self.result.updates
        cdef int i, j, k, s, row
        cdef Py_ssize_t work
        for i in range(self.size):
            target, row, work = &nodes[self.owner[i]], self.result.order[i], 1
            target.rows[target.height] = latest[self.owner[i]] = i
            target.height += 1
            for k in range(self.K.starts[row], self.K.starts[row + 1]):
                j = self.place[self.K.neighbours[k]]
                if j >= i:
                    continue
                s = self.owner[j]
                while latest[s] != i:
                    if latest[s] < target.first:
                        update[0] = Update(source=s, skip=nodes[s].height, count=0)
                        open_update[s] = update
                        update += 1
                    open_update[s].count += 1
                    nodes[s].rows[nodes[s].height] = latest[s] = i
                    nodes[s].height += 1
                    s = self.owner[self.parent[nodes[s].first + nodes[s].width - 1]]
                    work += 1
            target.updates_end = update - self.result.updates
            if self.watch.spend(10 * work):
                return False
        return True

    cdef int reserve_lists(self) except -1 nogil:
        """So far a height is only a bound. From here on it counts the rows listed."""
        cdef Supernode *nodes = self.result.nodes
        cdef Py_ssize_t total = 0
        cdef int s
        for s in range(self.result.count):
            total += nodes[s].height
        cdef int *rows = self.result.arena.integers(total)
        self.result.updates = <Update *>self.result.arena.take((total - self.size) * sizeof(Update))
        for s in range(self.result.count):
            nodes[s].rows = rows
            rows += nodes[s].height
            nodes[s].height = 0
        return 0

    cdef int reserve_pairs(self) except -1 nogil:
        cdef int j
        self.result.heights = <unsigned char *>self.result.arena.take(self.result.fringe)
        self.next_pair = <Py_ssize_t *>self.arena.take(self.result.fringe * sizeof(Py_ssize_t))
        for j in range(self.result.fringe):
            self.result.heights[j], self.next_pair[j] = self.below[j] + 1, self.result.pairs
            self.result.pairs += self.below[j] * (self.below[j] + 1) // 2
        self.result.pair_targets = <unsigned *>self.result.arena.take(self.result.pairs * sizeof(unsigned))
        return 0

    cdef void list_pairs(self, const Supernode *target, Update update, const int *position) noexcept nogil:
        cdef const Supernode *source = &self.result.nodes[update.source]
        cdef unsigned *pair = self.result.pair_targets + self.next_pair[update.source]
        cdef Py_ssize_t i, j, column
        for j in range(update.skip, update.skip + update.count):
            column = target.offset + <Py_ssize_t>(source.rows[j] - target.first) * target.height
            for i in range(j, source.height):
                pair[0] = column + position[source.rows[i]]
                pair += 1
        self.next_pair[update.source] = pair - self.result.pair_targets

    cdef bint lay_out_panels(self) noexcept nogil:
        """Give each panel its place among L's values, and each edge and pair its place in a panel."""
        cdef Supernode *node
        cdef Update *updates = self.result.updates
        cdef int *position = self.mark
        cdef int s, i, j, k, row
        cdef Py_ssize_t read = 0, kept = 0
        for s in range(self.result.count):
            node = &self.result.nodes[s]
            node.offset = self.result.stored
            for i in range(node.height):
                position[node.rows[i]] = i
            for j in range(node.first, node.first + node.width):
                row = self.result.order[j]
                for k in range(self.K.starts[row], self.K.starts[row + 1]):
                    i = self.place[self.K.neighbours[k]]
                    if i > j:
                        self.result.targets[self.K.edges[k]] = self.result.stored + position[i]
                self.result.stored += node.height
            while read < node.updates_end:
                if updates[read].source < self.result.fringe:
                    self.list_pairs(node, updates[read], position)
                else:
                    updates[kept] = updates[read]
                    kept += 1
                read += 1
            node.updates_end = kept
            self.result.tallest = max(self.result.tallest, node.height)
            if node.width > 1 and self.watch.spend(<double>node.width * node.height):
                return False
        return True


cdef Supernodes analyse(const Graph *K, Watch watch):
    """Order and analyse K's pattern. None if time runs out."""
    cdef int n = K.size
    cdef Supernodes result = Supernodes.__new__(Supernodes)
    result.arena, result.size = Arena.__new__(Arena), n
    result.order = result.arena.integers(n)
    result.nodes = <Supernode *>result.arena.take(n * sizeof(Supernode))
    result.edges = K.starts[n] // 2
    result.targets = <Py_ssize_t *>result.arena.take(result.edges * sizeof(Py_ssize_t))
    if not least_fill_order(K, result.order, watch):
        return None

    cdef PatternFinder steps = PatternFinder.__new__(PatternFinder)
    cdef Arena scratch = Arena.__new__(Arena)
    steps.arena, steps.watch, steps.result, steps.K, steps.size = scratch, watch, result, K, n
    steps.place, steps.parent, steps.below = scratch.integers(n), scratch.integers(n), scratch.integers(n)
    steps.owner, steps.mark = scratch.integers(n), scratch.integers(n)
    cdef bint finished
    with nogil:
        steps.invert_order()
        finished = steps.grow_tree()
        if finished:
            steps.postorder()
            steps.gather_fringe()
            steps.invert_order()
            steps.group_columns()
            steps.reserve_pairs()
            steps.reserve_lists()
            finished = steps.list_rows() and steps.lay_out_panels()
    return result if finished else None
