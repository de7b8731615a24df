"""The time limit and Ctrl-C, for loops that run without the GIL."""

from cpython.exc cimport PyErr_CheckSignals
from cpython.time cimport perf_counter
from libc.math cimport INFINITY

# Multiply-adds between two looks at the clock: from 0.05 ms in SIMD to a few ms in sparse code.
cdef double WORK_BETWEEN_LOOKS = 5e5
# Seconds between two checks for Ctrl-C, each of which has to wait for the GIL.
cdef double SIGNAL_INTERVAL = 0.02


cdef double now() noexcept nogil:
    """Seconds on a steady clock."""
    return perf_counter()


cdef class Watch:
    """Call `start`, then `spend` as work is done, then `raise_pending` once back under the GIL.

    The clock only ever stops a run, so it cannot change an answer that is reached in time.
    """

    def __cinit__(self):
        self.start(INFINITY)

    cdef void start(self, double time_limit) noexcept nogil:
        self.deadline = now() + time_limit if time_limit < INFINITY else INFINITY
        self.next_signal_check = 0
        self.work_left = WORK_BETWEEN_LOOKS if time_limit > 1e-3 else 0
        self.stopped = False

    cdef bint spend(self, double work) noexcept nogil:
        """Count `work` multiply-adds; true if the run must stop."""
        self.work_left -= work
        if self.work_left > 0 or self.stopped:
            return self.stopped
        self.work_left = WORK_BETWEEN_LOOKS
        cdef double time = now()
        if time >= self.deadline:
            self.stopped = True
        elif time >= self.next_signal_check:
            if self.next_signal_check:  # the first look only sets the date, so short runs never wait
                with gil:
                    self.check_signals()
            self.next_signal_check = time + SIGNAL_INTERVAL
        return self.stopped

    cdef void check_signals(self) noexcept:
        try:
            PyErr_CheckSignals()
        except BaseException as error:
            self.hold(error)

    cdef void hold(self, error) noexcept:
        """Stop the run, and keep `error` for `raise_pending`."""
        self.pending = error
        self.stopped = True

    cdef int raise_pending(self) except -1:
        if self.pending is not None:
            error, self.pending = self.pending, None
            raise error
        return 0


cdef int poll(void *watch, double work) noexcept nogil:
    """`Watch.spend` as a callback for the C loops."""
    return (<Watch>watch).spend(work)
