"""The compiled core: one module for each cython_src/LAYER/NAME.pyx."""

from importlib.util import find_spec
from pathlib import Path

if find_spec("duquad._core.problem") is None:
    raise ImportError(
        f"DuQuad's compiled core is missing from {Path(__file__).parents[1]}. If Python was "
        "started in a checkout, the unbuilt duquad/ folder there hides the installed package: "
        "start Python in another folder, or build the checkout with `pip install -e .`"
    )
