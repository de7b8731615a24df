from duquad._core.clib cimport dq_kernels, dq_simd

cdef dq_simd active_level() noexcept nogil
cdef const dq_kernels *active_kernels() noexcept nogil
cdef int level_named(name) except -1
