"""The C text around an export's data."""

from pathlib import Path
from string import Template
from typing import Any

import duquad


def filled(template: str, /, name: str, **fields: Any) -> str:
    """The file `template`.in, with its $fields replaced."""
    text = (Path(__file__).parent / f"{template}.in").read_text(encoding="utf-8")
    if "$active_set" in text:
        fields["active_set"] = filled("active_set.c", name).rstrip()
    return Template(text).substitute(
        fields, name=name, NAME=name.upper(), version=duquad.__version__
    )
