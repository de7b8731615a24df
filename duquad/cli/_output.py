"""What the commands print with: exit statuses, one-line complaints and strict JSON."""

import json
import math
import sys
from collections.abc import Mapping
from typing import Any

SUCCESS, FAILURE, BAD_INPUT = 0, 1, 2


def complain(message: object) -> None:
    print(f"duquad: {message}", file=sys.stderr)


def show_warning(message: Warning | str, *_origin: object, **_more: object) -> None:
    """Stands in for `warnings.showwarning`: a source line means nothing to a command's user."""
    complain(f"warning: {message}")


def print_json(fields: Mapping[str, Any]) -> None:
    """Print one object on one line. JSON has no infinity or NaN, so those become null."""
    print(json.dumps(_plain(fields), allow_nan=False), flush=True)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value
