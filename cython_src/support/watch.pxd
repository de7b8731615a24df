cdef extern from "interrupt.h" nogil:
    ctypedef struct dq_poll:
        int (*stop)(void *context, double work) noexcept nogil
        void *context


cdef class Watch:
    cdef double deadline, next_signal_check, work_left
    cdef bint stopped     # out of time, or an exception is pending
    cdef object pending   # that exception

    cdef void start(self, double time_limit) noexcept nogil
    cdef bint spend(self, double work) noexcept nogil
    cdef void check_signals(self) noexcept
    cdef void hold(self, error) noexcept
    cdef int raise_pending(self) except -1


cdef double now() noexcept nogil
cdef int poll(void *watch, double work) noexcept nogil
