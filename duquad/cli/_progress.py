"""A line on the terminal that shows that long work is going on."""

import sys
import threading

from tqdm import tqdm

# Work shorter than this needs no display, and a line that flashes up only distracts.
QUIET_SECONDS = 1.0
REFRESH_SECONDS = 0.2


class Progress:
    """Shows a label, the `stage` of the work and the time that has passed.

    A thread redraws it. The solver is not asked for its steps, since judging each one would slow
    it several times over.
    """

    def __init__(self, label: str, stage: str) -> None:
        self._label, self.stage = label, stage
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True)

    def __enter__(self) -> "Progress":
        if sys.stderr.isatty():
            self._thread.start()
        return self

    def __exit__(self, *_exception: object) -> None:
        self._done.set()
        if self._thread.is_alive():
            self._thread.join()

    def _draw(self) -> None:
        with tqdm(bar_format="{desc} [{elapsed}]", leave=False, delay=QUIET_SECONDS) as line:
            while not self._done.wait(REFRESH_SECONDS):
                line.set_description_str(f"{self._label}: {self.stage}", refresh=False)
                line.update()
