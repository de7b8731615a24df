"""Which problems benchmarks/peers.py measures on, and beside which solvers."""

from pathlib import Path
from typing import NamedTuple

import families
import loops
import numpy as np

from duquad import load

SUFFIXES = (".mat", ".npz", ".qps", ".mps")


class Suite(NamedTuple):
    peers: tuple[str, ...]
    sizes: dict  # for each function that generates problems


GENERATED = {
    "dense": Suite(
        ("DAQP", "PIQP", "OSQP"),
        {families.dense: (10, 50, 150, 500), families.stiff: (50, 200), families.linear: (50, 200)},
    ),
    "applications": Suite(
        ("DAQP", "PIQP", "OSQP"),
        {
            families.portfolio: (40, 600),
            families.tail_risk: (10, 60),
            families.kernel_regression: (50, 400),
            families.unmixing: (60, 600),
            families.elastic_net: (15, 100),
            families.quantile: (15, 100),
            families.largest_ball: (10, 80),
            families.contact: (8, 60),
            families.trend: (300, 20_000),
            families.smoothing: (20, 120),
            families.transport: (12, 80),
        },
    ),
    "control": Suite(
        ("DAQP", "PIQP", "OSQP"),
        {
            loops.robot: (10, 30),
            loops.convoy: (8, 25),
            loops.sparse_convoy: (25, 150),
            loops.snake: (12, 48),
        },
    ),
    "network": Suite(("PIQP", "OSQP", "SCS"), {families.network: (1_000, 10_000, 100_000)}),
}
FOR_FILES = ("DAQP", "PIQP", "OSQP")


def generate(family, size, seed=0):
    return family(size, np.random.default_rng([seed, size]))


def peers_of(suite):
    return GENERATED[suite].peers if suite in GENERATED else FOR_FILES


def cases(suite, seed, only=("",)):
    """Pairs of a name and a Problem, or a list of Problems for a closed loop."""
    if suite in GENERATED:
        for family, sizes in GENERATED[suite].sizes.items():
            for size in sizes:
                name = f"{family.__name__.replace('_', ' ')} {size:,}"
                if name.startswith(tuple(only)):
                    yield name, generate(family, size, seed)
        return
    for path in sorted(Path(suite).iterdir()):
        if path.suffix.lower() in SUFFIXES and path.stem.startswith(tuple(only)):
            yield path.stem, load(path)
