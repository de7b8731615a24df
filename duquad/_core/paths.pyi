from collections.abc import Sequence
from typing import Final, final

from duquad._input.arrays import Vector

@final
class Walker:
    regions: Final[int]
    operations: Final[int]
    steps: Final[int]
    reached: Final[int]
    radius: Final[float]
    point: Final[Vector]
    clashes: Final[dict[frozenset[tuple[int, int]], list[float]]]
    cycled: Final[bool]
    stopped: bool
    def __init__(
        self,
        rows: Vector,
        scales: Vector,
        weights: Vector,
        lo: Vector,
        hi: Vector,
        shift: Vector,
        ignored: float,
        single: bool,
        most_steps: int,
    ) -> None: ...
    def walk(self, route: Sequence[int], scouting: bool = False) -> int: ...
    def try_points(self, points: Vector) -> None: ...
    def follow_point(self) -> None: ...
