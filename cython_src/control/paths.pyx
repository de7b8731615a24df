"""Every path that the active-set loop takes from a cold start, as its limits move over a box.

The problem is to minimise |u|^2 subject to lo <= rows u + shift (t, 1) <= hi, for -1 <= t <= 1.
Given the working set, each choice in c/methods/active_set.h takes the largest of some affine
functions of t. So the loop is retraced here on such functions, and the box is cut wherever the
choice differs (Arnström and Axehill's idea).
"""

cimport cython
from libc.math cimport INFINITY, fabs, isinf
from libc.string cimport memcpy, memset

from duquad._core.arena cimport Arena
from duquad._core.clib cimport dq_kernels
from duquad._core.dual_loop cimport (
    DQ_ACTIVE_SET_REALS, dq_active_set, dq_active_set_attach, dq_active_set_run, dq_member,
    dq_outcome, dq_working_set)
from duquad._core.kernels cimport active_kernels
from duquad._core.memory cimport padded
from duquad._core.outline cimport Corners
from duquad._core.region cimport Contest, Region

import numpy as np

cdef extern from "active_set.h" nogil:
    const double DQ_NOISE_DOUBLE, DQ_SPLIT_AGAIN_DOUBLE, DQ_SPLIT_AGAIN_FLOAT
    size_t DQ_WORKING_SET_REALS(int n)
    void dq_working_set_attach(dq_working_set *, const dq_kernels *, int n, dq_member *, double *block)
    void dq_place(dq_working_set *, dq_member, const double *row)
    double dq_split(dq_working_set *)
    void dq_admit(dq_working_set *, double rest_squared, double mu)
    void dq_dismiss(dq_working_set *, int i)
    dq_outcome dq_active_set_start(dq_active_set *)

cdef const dq_kernels *kernels = active_kernels()

# In a pick, 2k labels the lower limit of constraint k and 2k + 1 its upper. In a ratio test, the
# labels are places in the working set.
cdef enum:
    NONE = -1  # nothing is violated, or nothing blocks

# A region's state is sought at least this far from its faces, then twice as far, and so on.
cdef double LEAST_RADIUS = 1e-12


# The loop's state after some steps. `values` and `mu` hold a row of slopes and a constant for each
# constraint and each member, the one on trial included.
cdef struct Level:
    Level *next
    int steps
    int dropped, dropped_before  # the labels of what this step and the one before dropped, or NONE
    dq_working_set held
    double *block
    double *values
    double *mu
    double *pull  # rows rest: how the values move as the trial's multiplier rises
    double rest_squared
    Contest pick, ratio


cdef inline long long product(long long rows, long long columns) noexcept nogil:
    """The operations of a matrix times a vector, in the kernels of exported code."""
    return rows * (2 * columns + 1)


cdef inline long long projecting(long long k, long long n) noexcept nogil:
    """The operations of a move onto k equations."""
    return 2 * product(k, n) + 2 * product(k, k) + k


cdef inline double noise_of(const dq_working_set *held) noexcept nogil:
    """A share below this is a rounded zero. Its member blocks nothing, as in exact arithmetic."""
    return DQ_NOISE_DOUBLE * max(kernels.max_abs(held.size, held.share), 1)


cdef bint have_same_members(const dq_working_set *one, const dq_working_set *other) noexcept nogil:
    cdef int i, j
    for i in reversed(range(one.size if one.size == other.size else 0)):
        for j in range(other.size):
            if (one.members[i].constraint == other.members[j].constraint
                    and one.members[i].side == other.members[j].side):
                break
        else:
            return False
    return one.size == other.size


@cython.final
cdef class Walker:
    """Walker(rows, scales, weights, lo, hi, shift, ignored, single, most_steps)

    Follows paths, without the GIL, and keeps the worst that it has met. One serves one thread.
    The weights must be 1 or more. `single` counts the operations of float code.
    """

    cdef readonly long long regions, operations
    cdef readonly int steps       # the most on any path, with each tie broken the worst way
    cdef readonly int reached     # the most that the loop itself took, at `point`
    cdef readonly double radius   # of a ball around `point` that lies in one region
    cdef readonly object point
    cdef readonly dict clashes    # for constraints that clash: a function, positive where they do
    cdef readonly bint cycled     # a path was given up at `most_steps`
    cdef public bint stopped

    cdef Arena arena
    cdef Region region
    cdef dq_active_set loop
    cdef Level *root
    cdef const double[:, ::1] rows, shift
    cdef const double[::1] scales, weights, lo, hi
    cdef double[::1] best, centre, limits
    cdef int n, count, width, most_steps
    cdef double split_again
    cdef const int[::1] route     # the branch to take at each of the first forks
    cdef int forks                # how many lie behind
    cdef bint scouting            # whether to stop at the first fork beyond the route
    cdef bint following           # whether to take only the branch of the point at hand
    cdef int branches             # of that fork

    def __init__(self, rows, scales, weights, lo, hi, shift, double ignored, bint single, int most_steps):
        cdef int count = len(rows), n = rows.shape[1], width = shift.shape[1]
        self.n, self.count, self.width, self.most_steps = n, count, width, most_steps
        self.rows = np.ascontiguousarray(np.pad(rows, ((0, 0), (0, padded(n) - n))))
        self.scales, self.weights, self.lo, self.hi, self.shift = (
            np.ascontiguousarray(array) for array in (scales, weights, lo, hi, shift))
        self.split_again = DQ_SPLIT_AGAIN_FLOAT if single else DQ_SPLIT_AGAIN_DOUBLE
        self.arena, self.region, self.clashes = Arena(), Region(width - 1), {}
        self.best = self.point = np.zeros(width - 1)
        self.route = np.zeros(0, np.intc)
        self.centre, self.limits = np.ones(width), np.zeros(2 * count)
        self.root = self.new_level(1)  # the loop counts its first projection

        self.loop.count, self.loop.ignored, self.loop.max_steps = count, ignored, most_steps
        self.loop.rows, self.loop.scales, self.loop.weights = &self.rows[0, 0], &self.scales[0], &self.weights[0]
        self.loop.lo, self.loop.hi = &self.limits[0], &self.limits[count]
        dq_active_set_attach(
            &self.loop, kernels, n, self.arena.reals(DQ_ACTIVE_SET_REALS(n, count)),
            <dq_member *>self.arena.take((n + 1) * sizeof(dq_member)), <char *>self.arena.take(count))
        memset(self.loop.u0, 0, padded(n) * sizeof(double))

    def walk(self, route, bint scouting=False):
        """Follow every path that starts with these branches.

        When scouting, stop at the next fork instead, and return the number of its branches.
        """
        cdef double[::1] middle = np.zeros(self.width)
        self.route, self.forks = np.array(route, np.intc), 0
        self.scouting, self.branches = scouting, 0
        with nogil:
            self.pick(self.root, self.start(), &middle[0])
        return self.branches

    def try_points(self, const double[:, ::1] points):
        """Run the loop itself at each point."""
        cdef Py_ssize_t i
        with nogil:
            for i in range(points.shape[0]):
                if not self.stopped:
                    memcpy(&self.centre[0], &points[i, 0], (self.width - 1) * sizeof(double))
                    self.try_centre(0)

    def follow_point(self):
        """Follow only the path of `point`, which counts its operations."""
        cdef double[::1] point = self.point.copy()
        self.following = True
        with nogil:
            self.pick(self.root, self.start(), &point[0])
        self.following = False

    # The loop, on functions

    cdef long long start(self) noexcept nogil:
        """Hold the equalities. Returns the operations."""
        cdef Level *level = self.root
        cdef long long operations = 0
        cdef int k
        level.held.size = 0
        memcpy(level.values, &self.shift[0, 0], self.count * self.width * sizeof(double))
        for k in range(self.count):
            if self.lo[k] == self.hi[k]:
                memset(level.mu + level.held.size * self.width, 0, self.width * sizeof(double))
                operations += self.put_on_trial(level, k, 1)
                if level.rest_squared > 0:
                    self.write_full_rise(level, 1, level.ratio.functions)
                    operations += self.advance(level, 1, level.ratio.functions, NONE)
        return operations + projecting(level.held.size, self.n)

    cdef int pick(self, Level *level, long long operations, const double *inside) except -1 nogil:
        """The constraint to enter is the most violated one, if that is by more than is ignored."""
        cdef Contest *contest = &level.pick
        cdef int width = self.width, k, side, i
        cdef double *function = contest.functions
        memset(function, 0, (width + 1) * sizeof(double))
        function[width - 1], contest.labels[0], contest.count = self.loop.ignored, NONE, 1
        memset(self.loop.state, 0, self.count)
        for i in range(level.held.size):
            self.loop.state[level.held.members[i].constraint] = 1
        for i in range(2 * self.count):
            k, side = i // 2, 1 if i % 2 else -1
            function = contest.functions + contest.count * (width + 1)
            # An admission moves away from the limit dropped just before, though a tie may hide that.
            if self.loop.state[k] or i == level.dropped_before:
                continue
            if self.write_violation(level, k, side, self.weights[k], function) > 0:
                contest.labels[contest.count] = i
                contest.count += 1
        return self.fork(level, contest, 0, operations + product(self.count, self.n) + 3 * self.count, inside)

    cdef int enter(self, Level *level, int k, int side, long long operations, const double *inside) except -1 nogil:
        """The multiplier rises until the constraint holds or a member's multiplier is zero.

        The least rise decides, so the functions are the rises' negatives.
        """
        cdef Contest *contest = &level.ratio
        cdef dq_working_set *held = &level.held
        cdef int width = self.width, i, j
        cdef double rate
        cdef double *function
        operations += self.put_on_trial(level, k, side) + 5 * held.size + 1
        cdef double noise = noise_of(held), terms = kernels.max_abs((held.size + 1) * width, level.mu)
        contest.count = 0
        if level.rest_squared > 0:
            self.write_full_rise(level, side, contest.functions)
            contest.labels[0], contest.count = NONE, 1
        else:
            operations += 3 * held.size + 7
        for i in range(held.size):
            rate = held.members[i].side * side * held.share[i]
            if rate > noise:
                function = contest.functions + contest.count * (width + 1)
                for j in range(width):
                    function[j] = -held.members[i].side * level.mu[i * width + j] / rate
                function[width], contest.labels[contest.count] = terms / rate, i
                contest.count += 1
        if contest.count:
            return self.fork(level, contest, side, operations, inside)
        self.note_clash(level, side)
        return self.finish(level, operations, inside)

    cdef int fork(self, Level *level, Contest *contest, int side, long long operations,
                  const double *inside) except -1 nogil:
        """Go on with each function that is the largest somewhere, in the part where it is."""
        cdef int faces = self.region.loop.count, forks = self.forks, first = 0, last, place, winner
        cdef Corners *corners = self.region.outline.corners
        if self.stopped:
            return 0
        self.region.lead(contest, inside)
        if not self.following:
            self.region.judge(contest, inside)
        last = contest.winners
        if last > 1 and forks < self.route.shape[0]:
            first, last = self.route[forks], self.route[forks] + 1
        elif last > 1 and self.scouting:
            self.branches = last
            return 0
        for place in range(first, last):
            self.forks, winner = forks + (contest.winners > 1), contest.order[place]
            if self.region.restrict(contest, place, True):
                inside = contest.points + place * (self.width - 1)
                if contest == &level.pick:
                    self.after_pick(level, contest.labels[winner], operations, inside)
                else:
                    self.after_ratio(level, side, winner, operations, inside)
            self.region.loop.count, self.region.outline.corners = faces, corners
        return 0

    cdef int after_pick(self, Level *level, int label, long long operations, const double *inside) except -1 nogil:
        cdef int k = level.held.size
        if label == NONE:  # and the answer is polished
            return self.finish(level, operations + projecting(k, self.n) + k * (2 * self.n + 4), inside)
        memset(level.mu + k * self.width, 0, self.width * sizeof(double))
        return self.enter(level, label // 2, 1 if label % 2 else -1, operations + 3, inside)

    cdef int after_ratio(self, Level *level, int side, int winner, long long operations,
                         const double *inside) except -1 nogil:
        cdef int blocking = level.ratio.labels[winner], k = level.held.members[level.held.size].constraint
        if level.steps == self.most_steps:
            self.cycled = True
            return self.finish(level, operations, inside)
        cdef Level *after = self.copy_of(level)
        after.dropped, after.dropped_before = NONE, level.dropped
        if blocking != NONE:
            after.dropped = 2 * level.held.members[blocking].constraint + (level.held.members[blocking].side > 0)
        operations += self.advance(after, side, level.ratio.functions + winner * (self.width + 1), blocking)
        if blocking == NONE:
            return 0 if self.is_repeated(after) else self.pick(after, operations, inside)
        return self.enter(after, k, side, operations, inside)

    cdef bint is_repeated(self, Level *last) noexcept nogil:
        """Each admission raises the dual value, so a path back to a working set has no points."""
        cdef Level *level = self.root
        while level != last:
            if level.dropped == NONE and have_same_members(&level.held, &last.held):
                return True
            level = level.next
        return False

    # Its arithmetic

    cdef double write_violation(self, Level *level, int k, int side, double factor, double *function) noexcept nogil:
        """The violation of one side of a constraint, times `factor`. Returns its most on the box."""
        cdef int last = self.width - 1, j
        cdef double limit = self.hi[k] if side > 0 else self.lo[k], reach = 0
        cdef const double *value = level.values + k * self.width
        if isinf(limit):
            return -INFINITY
        for j in range(last):
            function[j] = side * factor * value[j]
            reach += fabs(function[j])
        function[last] = side * factor * (value[last] - limit)
        function[last + 1] = reach + fabs(factor * value[last]) + fabs(factor * limit)
        return function[last] + reach

    cdef void write_full_rise(self, Level *level, int side, double *function) noexcept nogil:
        cdef dq_member *trial = &level.held.members[level.held.size]
        self.write_violation(level, trial.constraint, side, -trial.scale / level.rest_squared, function)

    cdef long long put_on_trial(self, Level *level, int k, int side) noexcept nogil:
        """Returns the operations, as does `advance`."""
        cdef dq_working_set *held = &level.held
        cdef int n = self.n, size = held.size
        dq_place(held, dq_member(k, 0 if self.lo[k] == self.hi[k] else side, self.scales[k], 0), &self.rows[k, 0])
        level.rest_squared = dq_split(held)
        kernels.multiply(self.count, held.stride, &self.rows[0, 0], held.stride, held.rest, level.pull)
        cdef long long one_pass = projecting(size, n) + 2 * n + 1 if size else 0
        return 2 * n + 1 + one_pass + (0 if size and level.rest_squared > self.split_again else one_pass + 2 * size + 3)

    cdef long long advance(self, Level *level, int side, const double *fall, int blocking) noexcept nogil:
        """Raise the trial's multiplier by -fall, then admit the trial or drop the blocking member."""
        cdef dq_working_set *held = &level.held
        cdef int width = self.width, size = held.size, i, j
        cdef double *mu = level.mu
        for i in range(self.count):
            for j in range(width):
                level.values[i * width + j] += side * level.pull[i] * fall[j]
        for j in range(width):
            for i in range(size):
                mu[i * width + j] += side * held.share[i] * fall[j]
            mu[size * width + j] -= side * fall[j]
        cdef long long moving = 2 * size + 2 * self.n + 5
        if blocking == NONE:
            dq_admit(held, level.rest_squared, 0)
            return moving + size + 3
        dq_dismiss(held, blocking)
        for j in range(width):
            mu[blocking * width + j] = mu[(size - 1) * width + j]
            mu[(size - 1) * width + j] = mu[size * width + j]
        return moving + 2 * product(size - 1, size) + 2 * size + 5

    cdef Level *new_level(self, int steps) except NULL nogil:
        cdef Level *level = <Level *>self.arena.take(sizeof(Level))
        level.next, level.steps, level.block = NULL, steps, self.arena.reals(self.level_reals())
        level.dropped = level.dropped_before = NONE
        memset(level.block, 0, self.level_reals() * sizeof(double))
        level.values = level.block + DQ_WORKING_SET_REALS(self.n)
        level.pull = level.values + self.count * self.width
        level.mu = level.pull + self.count
        dq_working_set_attach(&level.held, kernels, self.n,
                              <dq_member *>self.arena.take((self.n + 1) * sizeof(dq_member)), level.block)
        self.region.prepare(&level.pick, 2 * self.count + 2)
        self.region.prepare(&level.ratio, self.n + 1)
        return level

    cdef size_t level_reals(self) noexcept nogil:
        return DQ_WORKING_SET_REALS(self.n) + (self.count + self.n + 1) * self.width + self.count

    cdef Level *copy_of(self, Level *level) except NULL nogil:
        if level.next == NULL:
            level.next = self.new_level(level.steps + 1)
        cdef Level *copy = level.next
        memcpy(copy.block, level.block, self.level_reals() * sizeof(double))
        memcpy(copy.held.members, level.held.members, (level.held.size + 1) * sizeof(dq_member))
        copy.held.size, copy.rest_squared = level.held.size, level.rest_squared
        return copy

    # The ends of paths

    cdef int finish(self, Level *level, long long operations, const double *inside) except -1 nogil:
        """Count a region. If it is among the worst, run the loop itself deep inside it."""
        cdef double radius = max(2 * self.radius, LEAST_RADIUS) if level.steps == self.reached else LEAST_RADIUS
        cdef double found = 0
        self.regions += 1
        self.steps, self.operations = max(level.steps, self.steps), max(operations, self.operations)
        if level.steps >= self.reached and not self.following:
            memcpy(&self.centre[0], inside, (self.width - 1) * sizeof(double))
            while radius < 1 and self.region.find_ball(radius, &self.centre[0]):
                found, radius = radius, 2 * radius
            if found or level.steps > self.reached:
                self.try_centre(found)
        return 0

    cdef void try_centre(self, double radius) noexcept nogil:
        cdef int count = self.count, k
        for k in range(self.width - 1):
            self.centre[k] = min(max(self.centre[k], -1), 1)
        kernels.multiply(count, self.width, &self.shift[0, 0], self.width, &self.centre[0], &self.limits[0])
        for k in range(count):
            self.limits[k], self.limits[count + k] = self.lo[k] - self.limits[k], self.hi[k] - self.limits[k]
        dq_active_set_start(&self.loop)
        dq_active_set_run(&self.loop)
        if self.loop.steps > self.reached or self.loop.steps == self.reached and radius > self.radius:
            self.reached, self.radius = self.loop.steps, radius
            memcpy(&self.best[0], &self.centre[0], (self.width - 1) * sizeof(double))

    cdef int note_clash(self, Level *level, int side) except -1 with gil:
        """The trial depends on members that cannot give way, so its violation proves them at odds."""
        cdef dq_working_set *held = &level.held
        cdef int trial = held.members[held.size].constraint, i
        cdef double noise = noise_of(held)
        cdef double *function = level.ratio.functions
        clash = frozenset([(trial, side)] + [
            (held.members[i].constraint, -side if held.share[i] > 0 else side)
            for i in range(held.size) if fabs(held.share[i]) > noise])
        if clash not in self.clashes:
            self.write_violation(level, trial, side, 1, function)
            self.clashes[clash] = [function[i] for i in range(self.width)]
        return 0
