from duquad._core.iterate cimport Iterate
from duquad._core.newton cimport NewtonSystem
from duquad._core.watch cimport Watch

cdef bint choose_start(Iterate point, NewtonSystem system, Watch watch) noexcept nogil
cdef void enlarge(Iterate point, const double *ds, const double *dlam) noexcept nogil
