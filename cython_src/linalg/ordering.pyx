"""Orders in which to eliminate the nodes of K: by approximate minimum fill, and by levels.

For the first, the graph is kept in quotient form: an eliminated node becomes an *element* that
stands for the clique of its neighbours. Degrees are bounded as by Amestoy, Davis and Duff, and the
pivot is the node with the least estimated fill per unknown, as by Rothberg and Eisenstat.
"""

from libc.limits cimport INT_MAX
from libc.math cimport sqrt
from libc.string cimport memcpy

from duquad._core.clib cimport dq_column, dq_entries, dq_row
from duquad._core.factorisation cimport first_edge, row_of_node, spend_on_row

cdef enum:
    NONE = -1

cdef struct Node:
    Py_ssize_t start  # of its list in the pool: elements first, then variables
    int length
    int elements
    int weight        # the unknowns that a variable stands for; 0 once merged or eliminated
    int degree        # a variable's weighted neighbours; an element's members, 0 once absorbed
    int visit         # the last pivot that reached this node
    int outside       # an element's members that are not next to that pivot

cdef struct Links:
    int key, previous, next  # its place in the queue, or among the nodes of equal hash
    int follower, last       # the chain of unknowns merged into it


cdef class QuotientGraph:
    cdef Arena arena
    cdef int size, remaining, lowest, placed
    cdef Node *nodes
    cdef Links *links
    cdef int *pool
    cdef Py_ssize_t used, capacity
    cdef int *spare_pool
    cdef int *queue   # the first node of each key
    cdef int *hashed  # the first node of each hash
    cdef int hash_mask
    cdef int *seen    # the last node whose list was marked here
    cdef int *order

    cdef int load(self, const Graph *K, int *order) except -1 nogil:
        """Copy the pattern without its crowded nodes, which would make every step slow."""
        cdef int i, k, n = K.size
        cdef Node *node
        self.size, self.order = n, order
        self.capacity = 2 * <Py_ssize_t>K.starts[n] + n
        self.hash_mask = 1
        while self.hash_mask < n // 2:
            self.hash_mask = 2 * self.hash_mask + 1
        self.nodes = <Node *>self.arena.take(n * sizeof(Node))
        self.links = <Links *>self.arena.take(n * sizeof(Links))
        self.pool = self.arena.integers(self.capacity)
        self.queue = self.arena.filled(n + 1, NONE)
        self.hashed = self.arena.filled(self.hash_mask + 1, NONE)
        self.seen = self.arena.filled(n, NONE)
        cdef double crowded = 10 * sqrt(n)  # the customary limit
        for i in range(n):
            self.nodes[i] = Node(start=0, length=0, elements=0, weight=K.starts[i + 1] - K.starts[i] <= crowded,
                                 degree=0, visit=NONE, outside=0)
            self.links[i] = Links(key=0, previous=NONE, next=NONE, follower=NONE, last=i)
        for i in range(n):
            node = &self.nodes[i]
            if node.weight == 0:
                continue
            node.start = self.used
            for k in range(K.starts[i], K.starts[i + 1]):
                if self.nodes[K.neighbours[k]].weight:
                    self.pool[self.used] = K.neighbours[k]
                    self.used += 1
            node.degree = node.length = <int>(self.used - node.start)
            self.remaining += 1
            self.enqueue(i, node.degree)
        return 0

    cdef inline void enqueue(self, int i, int key) noexcept nogil:
        cdef int first = self.queue[key]
        self.links[i].key, self.links[i].previous, self.links[i].next = key, NONE, first
        if first != NONE:
            self.links[first].previous = i
        self.queue[key] = i
        self.lowest = min(self.lowest, key)

    cdef inline void dequeue(self, int i) noexcept nogil:
        cdef Links *link = &self.links[i]
        if link.next != NONE:
            self.links[link.next].previous = link.previous
        if link.previous != NONE:
            self.links[link.previous].next = link.next
        else:
            self.queue[link.key] = link.next

    cdef inline int pop(self) noexcept nogil:
        while self.queue[self.lowest] == NONE:
            self.lowest += 1
        cdef int i = self.queue[self.lowest]
        self.dequeue(i)
        return i

    cdef inline void place(self, int i) noexcept nogil:
        """Give the next places in the order to all the unknowns of variable i."""
        self.remaining -= self.nodes[i].weight
        self.nodes[i].weight = 0
        while i != NONE:
            self.order[self.placed] = i
            self.placed += 1
            i = self.links[i].follower

    cdef int compact(self) except -1 nogil:
        """Drop dead lists. The live ones never outgrow the original pattern."""
        cdef int i
        cdef Node *node
        if self.spare_pool == NULL:
            self.spare_pool = self.arena.integers(self.capacity)
        self.used = 0
        for i in range(self.size):
            node = &self.nodes[i]
            if node.weight or node.degree:
                memcpy(self.spare_pool + self.used, self.pool + node.start, node.length * sizeof(int))
                node.start = self.used
                self.used += node.length
        self.pool, self.spare_pool = self.spare_pool, self.pool
        return 0

    cdef inline void gather(self, int pivot, const int *variables, int count) noexcept nogil:
        cdef int k
        cdef Node *node
        for k in range(count):
            node = &self.nodes[variables[k]]
            if node.weight and node.visit != pivot:
                node.visit = pivot
                self.dequeue(variables[k])
                self.pool[self.used] = variables[k]
                self.used += 1

    cdef void form_element(self, int pivot) noexcept nogil:
        """Replace the pivot's list by all the variables it reaches, absorbing its elements."""
        cdef Node *node = &self.nodes[pivot]
        cdef Node *element
        cdef int *entries = self.pool + node.start
        cdef int k
        node.start = self.used
        for k in range(node.elements):
            element = &self.nodes[entries[k]]
            if element.degree:
                self.gather(pivot, self.pool + element.start, element.length)
                element.degree = 0
        self.gather(pivot, entries + node.elements, node.length - node.elements)
        node.length = <int>(self.used - node.start)

    cdef void measure_overlap(self, int pivot, const Node *member) noexcept nogil:
        cdef Node *element
        cdef int k, weight = member.weight
        cdef const int *entries = self.pool + member.start
        for k in range(member.elements):
            element = &self.nodes[entries[k]]
            if element.visit != pivot:
                element.visit, element.outside = pivot, element.degree
            element.outside -= weight

    cdef void prune(self, int pivot, int i) noexcept nogil:
        """Strip from a member's list what the new element covers, and count what is left."""
        cdef Node *node = &self.nodes[i]
        cdef Node *other
        cdef int *entries = self.pool + node.start
        cdef int k, elements, kept = 0
        cdef Py_ssize_t beyond = 0
        cdef unsigned digest = 0
        for k in range(node.elements):
            other = &self.nodes[entries[k]]
            if other.outside <= 0:
                other.degree = 0
                continue
            beyond += other.outside
            digest += entries[k]
            entries[kept] = entries[k]
            kept += 1
        elements = kept
        for k in range(node.elements, node.length):
            other = &self.nodes[entries[k]]
            if other.weight and other.visit != pivot:
                beyond += other.weight
                digest += entries[k]
                entries[kept] = entries[k]
                kept += 1
        node.degree = <int>min(node.degree, beyond)
        if beyond == 0:  # eliminating it now adds no fill
            self.place(i)
            return
        # There is room: the list has lost the pivot, or an element that the pivot absorbed.
        entries[kept] = entries[elements]
        entries[elements] = pivot
        node.elements, node.length = elements + 1, kept + 1
        self.links[i].key = digest & self.hash_mask
        self.links[i].next = self.hashed[self.links[i].key]
        self.hashed[self.links[i].key] = i

    cdef bint are_twins(self, int i, int j) noexcept nogil:
        cdef Node *a = &self.nodes[i]
        cdef Node *b = &self.nodes[j]
        cdef int k
        if a.length != b.length or a.elements != b.elements or b.weight == 0:
            return False
        for k in range(b.length):
            self.seen[self.pool[b.start + k]] = NONE
        for k in range(a.length):
            self.seen[self.pool[a.start + k]] = i
        for k in range(b.length):
            if self.seen[self.pool[b.start + k]] != i:
                return False
        return True

    cdef void merge_twins(self, int digest) noexcept nogil:
        """Let one variable stand for all of this hash that have the same neighbours."""
        cdef int j, i = self.hashed[digest]
        self.hashed[digest] = NONE
        while i != NONE:
            j = self.links[i].next if self.nodes[i].weight else NONE
            while j != NONE:
                if self.are_twins(i, j):
                    self.nodes[i].weight += self.nodes[j].weight
                    self.nodes[j].weight = self.nodes[j].degree = 0
                    self.links[self.links[i].last].follower = j
                    self.links[i].last = self.links[j].last
                j = self.links[j].next
            i = self.links[i].next

    cdef void requeue_members(self, Node *element) noexcept nogil:
        cdef int *members = self.pool + element.start
        cdef Node *node
        cdef int k, kept = 0, total = 0
        cdef double degree, joined
        for k in range(element.length):
            if self.nodes[members[k]].weight:
                total += self.nodes[members[k]].weight
                members[kept] = members[k]
                kept += 1
        element.length, element.degree = kept, total
        for k in range(kept):
            node = &self.nodes[members[k]]
            node.degree = min(node.degree + total, self.remaining) - node.weight
            # Pairs within the element are joined already. The root keeps the key below `size`.
            degree, joined = node.degree, total - node.weight
            self.enqueue(members[k], <int>sqrt((degree * degree - joined * joined) / node.weight))

    cdef Py_ssize_t eliminate_next(self) except -1 nogil:
        """Eliminate the best variable, and return the work that took."""
        if self.used + self.remaining > self.capacity:
            self.compact()
        cdef int k, pivot = self.pop()
        cdef Node *element = &self.nodes[pivot]
        cdef Py_ssize_t work = 1
        self.place(pivot)
        self.form_element(pivot)
        cdef int *members = self.pool + element.start
        for k in range(element.length):
            self.measure_overlap(pivot, &self.nodes[members[k]])
            work += self.nodes[members[k]].length
        for k in range(element.length):
            self.prune(pivot, members[k])
        for k in range(element.length):
            if self.nodes[members[k]].weight:
                self.merge_twins(self.links[members[k]].key)
        self.requeue_members(element)
        return work

    cdef void place_crowded(self, const Graph *K) noexcept nogil:
        """The nodes that were left out come last, the least crowded first."""
        cdef int i
        for i in range(self.size):
            self.seen[i] = False
        for i in range(self.placed):
            self.seen[self.order[i]] = True
        for i in range(self.size - 1, -1, -1):
            if not self.seen[i]:
                self.enqueue(i, K.starts[i + 1] - K.starts[i])
        while self.placed < self.size:
            self.place(self.pop())


cdef int least_fill_order(const Graph *K, int *order, Watch watch) except -1:
    cdef QuotientGraph graph = QuotientGraph.__new__(QuotientGraph)
    graph.arena = Arena.__new__(Arena)
    with nogil:
        graph.load(K, order)
        while graph.remaining:
            if watch.spend(10 * graph.eliminate_next()):
                return False
        graph.place_crowded(K)
    return True


cdef int level_order(const Graph *graph, int *order, Arena arena) except -1 nogil:
    """Breadth first from one end, as by Cuthill and McKee: a chain of stages becomes a band."""
    cdef int *visits = arena.filled(graph.size, 0)
    cdef int root, end, placed = 0
    for root in range(graph.size):
        if visits[root] == 0:
            end = spread(graph, root, visits, order + placed)
            placed += spread(graph, order[placed + end - 1], visits, order + placed)
    return 0


cdef int spread(const Graph *graph, int root, int *visits, int *queue) noexcept nogil:
    """List all that is connected to the root, the nearest first. Returns how many."""
    cdef int k, node, at = 0, end = 1, visit = visits[root] + 1
    queue[0], visits[root] = root, visit
    while at < end:
        for k in range(graph.starts[queue[at]], graph.starts[queue[at] + 1]):
            node = graph.neighbours[k]
            if visits[node] != visit:
                queue[end], visits[node] = node, visit
                end += 1
        at += 1
    return end


cdef int sort_by(const int *keys, int *items, int count, Arena arena) except -1 nogil:
    """A stable counting sort of the items by keys[item], which is small and not negative."""
    cdef int k, largest = 0
    cdef int *given = arena.integers(count)
    for k in range(count):
        given[k], largest = items[k], max(largest, keys[items[k]])
    cdef int *starts = arena.filled(largest + 2, 0)
    for k in range(count):
        starts[keys[given[k]] + 1] += 1
    for k in range(largest):
        starts[k + 1] += starts[k]
    for k in range(count):
        items[starts[keys[given[k]]]] = given[k]
        starts[keys[given[k]]] += 1
    return 0


cdef int make_graph(const Saddle *K, Graph *graph, Arena arena, Watch watch) except -1 nogil:
    if dq_entries(&K.H) + 2 * dq_entries(&K.A) > <size_t>INT_MAX:
        with gil:
            raise MemoryError(f"H and A have too many entries for a sparse factorisation: {INT_MAX} at most")
    cdef int *starts = arena.filled(K.size + 2, 0)
    cdef int *ends = starts + 1  # of the lists as they fill, which leaves the next ones' starts
    cdef int i, j, k, edge = 0
    cdef dq_row row
    for i in range(K.size):
        row = row_of_node(K, i)
        for k in range(first_edge(K, i, row), row.count):
            ends[i + 1] += row.values[k] != 0
            ends[dq_column(row, k) + 1] += row.values[k] != 0
    for i in range(K.size):
        ends[i + 1] += ends[i]
    cdef int *neighbours = arena.integers(ends[K.size])
    cdef int *edges = arena.integers(ends[K.size])
    for i in range(K.size):
        row = row_of_node(K, i)
        if spend_on_row(watch, i, row):
            return False
        for k in range(first_edge(K, i, row), row.count):
            if row.values[k] != 0:
                j = dq_column(row, k)
                neighbours[ends[i]], neighbours[ends[j]] = j, i
                edges[ends[i]] = edges[ends[j]] = edge
                ends[i], ends[j], edge = ends[i] + 1, ends[j] + 1, edge + 1
    graph[0] = Graph(size=K.size, starts=starts, neighbours=neighbours, edges=edges)
    return True
