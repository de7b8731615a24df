"""A line on the terminal that shows that long work is going on."""

import sys
import threading
from collections.abc import Callable
from typing import Self

from tqdm import tqdm

from duquad.status import Step

# Work shorter than this needs no display, and a line that flashes up only distracts.
QUIET_SECONDS = 1.0
REFRESH_SECONDS = 0.2


class Progress:
    """Shows the time that has passed, and the last step if the solver reports its steps.

    A thread redraws it, since reading a file or factoring a matrix reports nothing.
    """

    def __init__(self, label: str) -> None:
        self._label, self._step = label, ""
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True)
        self._visible = sys.stderr.isatty()

    def __enter__(self) -> Self:
        if self._visible:
            self._thread.start()
        return self

    def __exit__(self, *_exception: object) -> None:
        self._done.set()
        if self._visible:
            self._thread.join()

    @property
    def callback(self) -> Callable[[Step], None] | None:
        return self._note if self._visible else None

    def _note(self, step: Step) -> None:
        worst = max(step.primal_residual, step.dual_residual, step.duality_gap)
        self._step = f"{step.method} step {step.iteration}, residual {worst:.0e}"

    def _draw(self) -> None:
        layout = "{desc} [{elapsed}{postfix}]"
        with tqdm(desc=self._label, bar_format=layout, leave=False, delay=QUIET_SECONDS) as line:
            while not self._done.wait(REFRESH_SECONDS):
                line.set_postfix_str(self._step, refresh=False)
                line.update()
