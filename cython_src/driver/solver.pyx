"""`solve` and `Solver`: run the planned routes until one gives a checked answer."""

cimport cython
from libc.limits cimport LLONG_MAX
from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from duquad._core.plan cimport Plan, make_plan
from duquad._core.problem cimport Problem
from duquad._core.result cimport Result, copied
from duquad._core.search cimport NO_PROOF, Route, Search

from duquad._core.interior import InteriorRoute
from duquad._delegates import DELEGATES
from duquad._input import settings
from duquad.errors import BusyError, NonConvexError, ProblemError

cdef str AUTO = "auto"


def solve(problem, method=AUTO, eps_abs=1e-8, eps_rel=1e-8, max_iter=None, time_limit=None, *,
          z0=None, lambda_rows0=None, lambda_bounds0=None, verbose=False, history=False,
          callback=None, threads=1, **method_options):
    """Minimise z'Hz/2 + c'z + constant subject to lb_hat <= Az - b <= ub_hat and lb <= z <= ub.

    Parameters
    ----------
    problem : Problem
        Or a ConvexProblem, for the certified methods.
    method : str
        "auto"; one of its routes "gradient", "active_set" and "interior"; or the certified methods
        "idgm" and "idfgm", which also take `method_options` such as `primal` and `delta`.
    eps_abs, eps_rel : float
        Each residual and the gap must be at most eps_abs + eps_rel times its own scale.
    max_iter : int, optional
        A limit on the iterations of all routes together.
    time_limit : float, optional
        A limit on the seconds.
    z0, lambda_rows0, lambda_bounds0 : array_like, optional
        A starting point, or any part of one.
    verbose, history : bool
        Print the iterations, or keep them in `Result.history`.
    callback : callable, optional
        Called with each iteration's `Step`.
    threads : int
        With 2, large first-order solves use a second thread.

    Returns
    -------
    Result
        Failing to converge is a status, not an exception.

    Raises
    ------
    NonConvexError
        If H has a negative eigenvalue that the equalities do not make harmless.
    ProblemError
        If the method asked for cannot take the problem.
    SettingError
        For an unknown or malformed setting.

    Examples
    --------
    >>> from duquad import Problem, solve
    >>> result = solve(Problem([[2, 0], [0, 2]], [-4, -6], A=[[1, 1]], b=3))
    >>> result.status == "solved"
    True
    >>> result.z.round(6)
    array([1., 2.])
    """
    if type(problem) is not Problem and isinstance(problem, DELEGATES["ConvexProblem"]()):
        return DELEGATES["solve_idfom"]()(
            problem, method=method, eps_abs=eps_abs, eps_rel=eps_rel, max_iter=max_iter,
            time_limit=time_limit, z0=z0, lambda_rows0=lambda_rows0, verbose=verbose,
            history=history, callback=callback, **method_options)
    cdef Solver solver = Solver.__new__(Solver)
    solver.configure(problem, method, eps_abs, eps_rel, max_iter, time_limit, threads, method_options)
    solver.observe(verbose, history, callback)
    solver.start_from(z0, lambda_rows0, lambda_bounds0, "0")
    return solver.run()


cdef double amount(value, str name, bint may_be_infinite) except -1:
    if type(value) is float and 0 <= <double>value < INFINITY or type(value) is int and 0 <= value < 1e9:
        return value
    return settings.as_amount(value, name, may_be_infinite)


@cython.final
cdef class Solver:
    """Solver(problem, method="auto", eps_abs=1e-8, eps_rel=1e-8, max_iter=None, time_limit=None, *, z0=None, lambda_rows0=None, lambda_bounds0=None, verbose=False, history=False, callback=None, threads=1, **method_options)\n--\n
    Preprocesses a QP once, for a sequence of `update` and `solve`.

    Each solve starts from the last answer. One Solver serves one thread at a time.

    Parameters
    ----------
    problem : Problem
        The first QP of the sequence. All other arguments are those of `solve`.

    Examples
    --------
    >>> from duquad import Problem, Solver
    >>> solver = Solver(Problem([[2, 0], [0, 2]], [-4, -6], A=[[1, 1]], b=3))
    >>> solver.solve().z.round(6)
    array([1., 2.])
    >>> solver.update(b=4)
    >>> solver.solve().z.round(6)
    array([1.5, 2.5])
    """

    cdef readonly Problem problem
    cdef Search search
    cdef Plan plan
    cdef object certified_solve  # for "idgm" and "idfgm", once their eigenvalues are known
    cdef object convexified      # for an H that is convex only where the equalities hold
    cdef str method
    cdef dict method_options
    cdef double time_limit
    cdef object recorder
    cdef Result start          # the next solve's starting point, if there is one
    cdef Route start_route     # the route whose answer that is, while its state still matches
    cdef bint busy

    def __init__(self, problem, method=AUTO, eps_abs=1e-8, eps_rel=1e-8, max_iter=None,
                 time_limit=None, *, z0=None, lambda_rows0=None, lambda_bounds0=None, verbose=False,
                 history=False, callback=None, threads=1, **method_options):
        self.claim()
        try:
            self.configure(problem, method, eps_abs, eps_rel, max_iter, time_limit, threads, method_options)
            self.observe(verbose, history, callback)
            self.start_from(z0, lambda_rows0, lambda_bounds0, "0")
            self.preprocess(self.problem)
        finally:
            self.busy = False

    def update(self, c=None, b=None, lb_hat=None, ub_hat=None, lb=None, ub=None, H=None, A=None):
        """Replace parts of the problem by others of the same size. A rejected update changes nothing.

        New vectors reuse the preprocessing; a new H or A repeats it.
        """
        cdef Problem problem
        self.claim()
        try:
            problem = self.problem.updated(c, b, lb_hat, ub_hat, lb, ub, H, A)
            if H is not None or A is not None:
                self.preprocess(problem)
                self.start_route = None
            self.problem = problem
        finally:
            self.busy = False

    def warm_start(self, z=None, lambda_rows=None, lambda_bounds=None):
        """Start the next solve from this point, or any part of one; with no arguments, from nothing."""
        self.claim()
        try:
            self.start_from(z, lambda_rows, lambda_bounds, "")
        finally:
            self.busy = False

    @cython.always_allow_keywords(False)
    def solve(self):
        """Solve the problem as it now stands, and return a new Result."""
        self.claim()
        try:
            return self.run()
        finally:
            self.busy = False

    def __reduce__(self):
        raise TypeError("a Solver cannot be pickled or copied; its `problem` and its results can")

    cdef int claim(self) except -1:
        if self.busy:  # tested and set under the GIL
            raise BusyError("this Solver is in use by another thread or a callback; give each its own")
        self.busy = True
        return 0

    cdef int configure(self, problem, method, eps_abs, eps_rel, max_iter, time_limit, threads,
                       dict method_options) except -1:
        if type(problem) is not Problem:
            raise ProblemError(
                f"problem is of type {type(problem).__name__}; expected a Problem, such as "
                "Problem(H, c, A, b) or load(path)")
        if method is not AUTO or method_options:
            settings.check_method(method, method_options)
            self.method_options = method_options if method in settings.CHAPTER_METHODS else None
            method = str(method)
        cdef Search search = Search.__new__(Search)
        search.reserve((<Problem>problem).qp.n, (<Problem>problem).qp.m)
        search.tolerance.absolute = amount(eps_abs, "eps_abs", False)
        search.tolerance.relative = amount(eps_rel, "eps_rel", False)
        if max_iter is not None:
            search.max_iter = settings.as_count(max_iter, "max_iter", LLONG_MAX)
        if type(threads) is not int or threads != 1:
            search.threads = settings.as_count(threads, "threads", 2)
        self.time_limit = INFINITY if time_limit is None else amount(time_limit, "time_limit", True)
        self.problem, self.method, self.search, self.plan = problem, method, search, None
        return 0

    cdef int observe(self, bint verbose, bint history, callback) except -1:
        self.search.recording = verbose or history or callback is not None
        self.recorder = settings.Recorder(verbose, history, callback) if self.search.recording else None
        self.search.on_step = self.recorder
        return 0

    cdef int start_from(self, z, lambda_rows, lambda_bounds, str suffix) except -1:
        cdef Result start = None
        if z is not None or lambda_rows is not None or lambda_bounds is not None:
            start = Result.__new__(Result)
            start.reserve(self.problem.qp.n, self.problem.qp.m)
            self.problem.read_point(start.point, z, lambda_rows, lambda_bounds, suffix)
        self.start, self.start_route = start, None
        return 0

    cdef int preprocess(self, Problem problem) except -1:
        """All that depends on H and A alone, done now so that it counts against no time limit."""
        if self.method_options is not None:
            self.certified_solve = DELEGATES["prepare_idfom"]()(problem)
            return 0
        self.search.start(INFINITY)
        cdef Plan plan = self.planned(problem)
        if plan is not None and self.method is not AUTO and self.method == "gradient":
            plan.route(0).preprocess(problem)
        self.plan = plan
        return 0

    cdef Plan planned(self, Problem problem):
        """None if the problem is to be solved in its convexified form."""
        if self.convexified is not None and self.convexified.suits(problem):
            return None
        try:
            return make_plan(problem, self.method, self.search, self.plan)
        except NonConvexError as refusal:
            self.convexified = DELEGATES["convexify"]()(problem, refusal)
            return None

    cdef Result run(self):
        if self.method_options is not None:
            return self.delegate(self.certified_solve or DELEGATES["solve_idfom"](), dict(self.method_options))
        cdef Search search = self.search
        cdef Route route, resumable = self.start_route, finder = None
        cdef Py_ssize_t i, count
        search.start(self.time_limit)
        if self.plan is None:
            self.plan = self.planned(self.problem)
            if self.plan is None:
                return self.delegate(self.convexified.solve, {"threads": search.threads})
        search.begin(self.problem)
        if search.recording:
            self.recorder.begin()
        search.check_limits()

        self.start_route, count = None, len(self.plan.methods)
        for i in range(count):
            if search.over() or search.best_rounded:
                break
            route, search.method = self.plan.route(i), self.plan.methods[i]
            search.resumed, search.last_resort, search.improved = route is resumable, i == count - 1, False
            self.set_candidate()
            route.run(search)
            search.raise_pending()
            if search.improved or search.proof != NO_PROOF:
                search.result.method, finder = search.method, route

        if search.in_doubt() and not search.halted():  # the interior route can look for a contradiction
            search.method, search.resumed, search.warm = "interior", False, False
            (<Route>InteriorRoute()).run(search)
            search.raise_pending()
            if search.proof != NO_PROOF:
                search.result.method = search.method

        if search.best_largest_residual == INFINITY:  # no route got as far as a point
            self.set_candidate()
            search.offer()
            if search.result.method is None:
                search.result.method = self.plan.methods[0]
        cdef Result result = search.finish()
        if search.proof == NO_PROOF:  # the iterates of an infeasible problem are no place to start
            self.start, self.start_route = result, finder if search.best_over_aim <= 1 else None
        if search.recording:
            result.history = self.recorder.end(result.status, result.iterations)
        return result

    cdef void set_candidate(self) noexcept:
        cdef size_t size = (2 * <size_t>self.problem.qp.n + self.problem.qp.m) * sizeof(double)
        self.search.warm = self.start is not None
        if self.search.warm:
            memcpy(self.search.z, self.start.point, size)
        else:
            memset(self.search.z, 0, size)

    cdef Result delegate(self, solver, dict options):
        """Hand the problem and the settings to a function that takes them as `solve` does."""
        if self.recorder is not None:
            options.update(verbose=self.recorder.verbose, history=self.recorder.history,
                           callback=self.recorder.callback)
        if self.start is not None:
            options.update(z0=copied(self.start.point, self.start.n),
                           lambda_rows0=copied(self.start.point + self.start.n, self.start.m))
        cdef Result result = solver(
            self.problem, method=self.method,
            eps_abs=self.search.tolerance.absolute, eps_rel=self.search.tolerance.relative,
            max_iter=None if self.search.max_iter == LLONG_MAX else self.search.max_iter,
            time_limit=None if self.time_limit == INFINITY else self.time_limit, **options)
        if result.certificate is None:
            self.start = result
        return result
