"""The pattern of L in K = L D L', worked out once and grouped into dense panels."""

from libc.string cimport memcpy

from duquad._core.ordering cimport find_order

cdef enum:
    NONE = -1

# A panel may store this share of zeros, and needs this many columns and entries to beat plain loops.
# Timings on the Maros-Meszaros set are flat from half to twice these values.
cdef double ZEROS = 0.3
cdef int NARROWEST = 4
cdef double SMALLEST = 100


cdef inline bint worth_merging(Py_ssize_t width, Py_ssize_t below, Py_ssize_t nonzeros) noexcept nogil:
    """Whether a panel's speed repays the zeros that it stores."""
    cdef Py_ssize_t stored = width * (width + 1) // 2 + width * below
    return width <= WIDEST and stored - nonzeros <= ZEROS * stored


cdef class PatternFinder:
    """The steps from K to its Supernodes, and their scratch arrays."""

    cdef Arena arena
    cdef Watch watch
    cdef Supernodes result
    cdef const dq_matrix *K
    cdef int size
    cdef int *place   # the inverse of the order
    cdef int *parent  # the elimination tree
    cdef int *below   # the nonzeros under each diagonal entry of L
    cdef int *owner   # each column's supernode
    cdef int *mark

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
                j = self.place[self.K.columns[k]]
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
        for j in range(n):
            if self.parent[j] != NONE:
                self.parent[j] = renamed[self.parent[j]]
        self.move(self.parent, renamed)
        self.move(self.below, renamed)
        self.move(self.result.order, renamed)
        self.invert_order()
        return 0

    cdef void move(self, int *values, const int *renamed) noexcept nogil:
        cdef int j
        memcpy(self.mark, values, self.size * sizeof(int))
        for j in range(self.size):
            values[renamed[j]] = self.mark[j]

    cdef void group_columns(self) noexcept nogil:
        """Let a column join its last child, or a sibling, where their patterns nearly agree."""
        cdef int j, up, below, first = 0, height = self.below[0] + 1
        cdef Py_ssize_t nonzeros = height
        for j in range(1, self.size):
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
                j = self.place[self.K.columns[k]]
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

    cdef bint lay_out_panels(self) noexcept nogil:
        """Give each panel its place among L's values, and each of K's entries its place in a panel."""
        cdef Supernode *node
        cdef int *position = self.mark
        cdef int s, i, j, k, row, entries = 0
        for s in range(self.result.count):
            node = &self.result.nodes[s]
            node.offset = self.result.stored
            for i in range(node.height):
                position[node.rows[i]] = i
            for j in range(node.first, node.first + node.width):
                row = self.result.order[j]
                for k in range(self.K.starts[row], self.K.starts[row + 1]):
                    i = self.place[self.K.columns[k]]
                    if i > j:
                        self.result.sources[entries] = k
                        self.result.targets[entries] = self.result.stored + position[i]
                        entries += 1
                self.result.stored += node.height
            node.entries_end = entries
            self.result.tallest = max(self.result.tallest, node.height)
            if node.width > 1 and self.watch.spend(<double>node.width * node.height):
                return False
        return True


cdef Supernodes analyse(const dq_matrix *K, Watch watch):
    """Order and analyse a symmetric pattern given with both triangles. None if time runs out."""
    cdef int n = K.rows
    cdef Supernodes result = Supernodes.__new__(Supernodes)
    result.arena, result.size = Arena.__new__(Arena), n
    result.order = result.arena.integers(n)
    result.nodes = <Supernode *>result.arena.take(n * sizeof(Supernode))
    result.sources = result.arena.integers(K.starts[n] // 2)
    result.targets = <Py_ssize_t *>result.arena.take(K.starts[n] // 2 * sizeof(Py_ssize_t))
    if not find_order(K, result.order, watch):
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
            steps.group_columns()
            steps.reserve_lists()
            finished = steps.list_rows() and steps.lay_out_panels()
    return result if finished else None
