from duquad._core.problem cimport Problem
from duquad._core.watch cimport Watch

cpdef check_convexity(Problem problem, Watch watch=*)
