"""Shares the paths of a worst case among threads, and shows how far they have got."""

import random
import sys
import time
from collections import deque
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait

from tqdm import tqdm

from duquad._core.paths import Walker

# The box is first cut into about this many pieces, so that none holds up the end for long.
PIECES = 400
# Work shorter than the first needs no display. The second is also how late a time limit may act.
QUIET_SECONDS, WATCH_SECONDS = 1.0, 0.05

Route = tuple[int, ...]


def walk_all(walkers: list[Walker], deadline: float, progress: bool | None) -> bool:
    """False if the deadline, on the clock of `time.monotonic`, came first."""
    routes: deque[Route] = deque([()])

    def cut_up() -> None:
        while 0 < len(routes) < PIECES and not walkers[0].stopped:
            route = routes.popleft()
            routes.extend((*route, k) for k in range(walkers[0].walk(route, scouting=True)))
        random.Random(0).shuffle(routes)  # so that the pieces done foretell the rest

    def take_routes(walker: Walker) -> None:
        while not walker.stopped:
            try:
                route = routes.pop()
            except IndexError:
                return
            walker.walk(route)

    hidden = not (sys.stderr is not None and sys.stderr.isatty() if progress is None else progress)
    bar = tqdm(desc="worst case", unit="piece", disable=hidden, leave=False, delay=QUIET_SECONDS)
    with bar, ThreadPoolExecutor(len(walkers)) as pool:

        def finished(running: set[Future[None]]) -> bool:
            while running and time.monotonic() < deadline:
                done, running = wait(running, WATCH_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                steps = max(walker.reached for walker in walkers)
                regions = sum(walker.regions for walker in walkers)
                bar.set_postfix_str(f"{regions} regions, up to {steps} steps", refresh=False)
                bar.update(
                    max(bar.total - len(routes) - len(running) - bar.n, 0) if bar.total else 0
                )
            return not running

        try:
            if not finished({pool.submit(cut_up)}):
                return False
            bar.total = len(routes)
            return finished({pool.submit(take_routes, walker) for walker in walkers})
        finally:  # also for Ctrl-C
            for walker in walkers:
                walker.stopped = True
