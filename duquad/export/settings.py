"""The settings of an export, read and checked."""

import re
from typing import Any, NamedTuple

import numpy as np

from duquad._input.settings import as_count
from duquad.certified import Certificate
from duquad.errors import SettingError
from duquad.export.constants import Constants
from duquad.mpc.projection import read_tolerance

METHODS = ("gradient", "active_set")
DEFAULT_MAX_ITER = 10_000
LARGEST_LONG = 2**31 - 1  # on a 32-bit processor
# The core's prefix, the example, and headers of the C library that one of ours would hide.
TAKEN = ("dq", "main", "limits", "stdint", "float", "math", "stddef", "stdio", "string")


class Settings(NamedTuple):
    name: str
    precision: str
    method: str
    eps_abs: float
    eps_rel: float
    max_iter: int
    warm_start: bool
    certificate: Certificate | None

    def constants(self) -> Constants:
        """The first of an export's constants: the settings that a solver starts with."""
        data = Constants(self.precision)
        data.real("eps_abs", self.eps_abs)
        data.real("eps_rel", self.eps_rel)
        data.integer("max_iter", self.max_iter)
        return data


def read_settings(
    for_mpc: bool,
    name: Any,
    precision: Any,
    method: Any,
    eps_abs: Any,
    eps_rel: Any,
    max_iter: Any,
    warm_start: Any,
    certificate: Any,
) -> Settings:
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", name):
        raise SettingError(
            f"name is {name!r}; expected a letter, then up to 39 letters, digits and underscores"
        )
    if name.lower() in TAKEN or (for_mpc and name.lower() == "stdlib"):
        raise name_taken(name)
    if method is not None and not (isinstance(method, str) and method in METHODS):
        raise SettingError(f"method is {method!r}; expected 'gradient' or 'active_set'")
    if certificate is not None:
        if not isinstance(certificate, Certificate):
            raise SettingError(f"certificate is {certificate!r}; expected the result of certify")
        if max_iter is not None or method is not None:
            given = "max_iter" if method is None else "method"
            raise SettingError(f"{given} is given beside a certificate, which fixes it")
        method, max_iter = certificate.method, certificate.outer_iterations
    method = method or ("active_set" if for_mpc else "gradient")
    return Settings(
        name,
        precision,
        method,
        read_tolerance(eps_abs, "eps_abs", precision),
        read_tolerance(eps_rel, "eps_rel", precision),
        as_count(DEFAULT_MAX_ITER if max_iter is None else max_iter, "max_iter", LARGEST_LONG),
        _read_warm_start(warm_start, for_mpc, method == "active_set"),
        certificate,
    )


def _read_warm_start(value: Any, for_mpc: bool, active_set: bool) -> bool:
    if value is None:
        return not (for_mpc and active_set)  # a worst case is that of a cold start
    if not isinstance(value, bool | np.bool_):
        raise SettingError(f"warm_start is {value!r}; expected True or False")
    if not (value or for_mpc or active_set):
        raise SettingError(
            "warm_start is False; expected that only with method 'active_set' or for an MPC. "
            "Any solver starts cold after its init function"
        )
    return bool(value)


def name_taken(name: str) -> SettingError:
    return SettingError(f"name is {name!r}, which the exported code uses; expected another")
