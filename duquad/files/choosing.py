"""Picks the one reading of a file, or tells why there is none."""

from duquad.errors import FileError
from duquad.files.namings import MIXED, Naming
from duquad.files.readings import Rank, Reading, readings_of
from duquad.files.rows import Form
from duquad.files.scopes import LOOSE, Mapped, scope_of, split_path, with_round_brackets
from duquad.files.values import Variables, inventory, shortened
from duquad.files.vocabulary import HESSIANS, LINEAR_COSTS

# Reading this many structs takes a few seconds.
MOST_CANDIDATES = 10_000


def only_reading(
    structs: dict[str, Variables], variable: str | None, naming: Naming | None, mapped: Mapped
) -> tuple[Reading, list[str]]:
    """The best reading of all the places, and warnings about those that came close."""
    start = LOOSE if variable is None else with_round_brackets(str(variable))
    if start not in structs:
        raise FileError(f"there is no struct {start}; it holds {inventory(structs[LOOSE])}")
    wanted = list(structs) if variable is None else [start, f"{start}.QP", f"{start}.aux"]
    for yours in filter(None, mapped.values()):
        place, name = split_path(yours)
        if not any(
            name in structs.get(each, ()) for each in (wanted if place == LOOSE else [place])
        ):
            raise FileError(f"there is no variable {yours}; it holds {inventory(structs[start])}")
    readings = [
        reading
        for place in _candidates(structs, wanted, mapped)
        if (scope := scope_of(place, structs, mapped))
        for reading in readings_of(scope, naming)
    ]
    if variable is not None:
        readings = [each for each in readings if each.scope.place == start] or readings
    if not readings:
        raise FileError(
            f"no QP here{f' with {naming.label} names' if naming else ''}; it holds "
            f"{inventory(structs[start])}. Expected a square H, Q or P, and a vector c, f, q or g "
            "of its size; name others with --map H=NAME --map c=NAME (names= in Python)"
        )
    readings.sort(key=lambda each: (each.rank, each.naming is MIXED, -len(each.parts)))
    first, *others = readings
    # Where no cost fits together, building the first reading tells what is wrong with it.
    others = [each for each in others if _competes(each, first) and not first.covers(each)]
    rivals = [first, *(each for each in others if not _gives_way(each, first))]
    if len(rivals) > 1:
        raise FileError(
            f"it can be read as {len(rivals)} QPs: {shortened(list(map(str, rivals)), 6, '; ')}. "
            f"Choose with {_way_to_choose(*rivals[:2])}. It holds {inventory(structs[start])}"
        )
    return first, [
        f"read with {first}, though it also holds {other}; choose with "
        + _way_to_choose(first, other)
        for other in others[:1]
    ]


def _candidates(structs: dict[str, Variables], wanted: list[str], mapped: Mapped) -> list[str]:
    """A quick first sieve, since a workspace may hold a log of a million structs."""
    yours = (mapped.get(name) or name for name in (*HESSIANS, *LINEAR_COSTS))
    costs = {split_path(name)[1].lower() for name in yours}

    def may_hold_a_qp(variables: Variables) -> bool:
        found = [name for name in variables if name.lower() in costs]
        return len(found) > 1 or bool(found and not {"A", "Aeq", "lb"}.isdisjoint(variables))

    found = [place for place in wanted if place in structs]
    if len(found) > MOST_CANDIDATES:
        found = [place for place in found if may_hold_a_qp(structs[place])]
    if len(found) > MOST_CANDIDATES:
        raise FileError(
            f"{len(found)} structs may hold a QP: {shortened(found, 3)}. "
            "Choose with --variable (variable= in Python)"
        )
    return found


def _competes(other: Reading, first: Reading) -> bool:
    """Whether a reading could be the one meant, and is not just made of names found by chance."""
    if other.rank is Rank.MISSHAPEN:
        return False
    is_beside = other.scope.place == first.scope.place
    if is_beside and other.cost.linear in first.used - {first.cost.linear}:
        return False  # such as the g of G z <= g
    if other.rank == first.rank:
        is_by_chance = other.rank is Rank.ONE_VARIABLE and other.naming is MIXED
        return not is_by_chance or first.naming is MIXED
    if is_beside and other.cost.n == first.cost.n:
        is_apart = other.cost.linear != first.cost.linear or other.naming is not MIXED
        return other.rank is Rank.KNOWN and is_apart
    return other.is_constrained and other.rank is not Rank.ONE_VARIABLE


def _gives_way(other: Reading, first: Reading) -> bool:
    is_fuller = first.is_constrained or not other.is_constrained
    is_weaker = other.rank > first.rank or any(rows.form is Form.UNDECIDED for rows in other.rows)
    return is_weaker and first.cost.n >= other.cost.n and is_fuller


def _way_to_choose(first: Reading, second: Reading) -> str:
    if first.scope.place != second.scope.place:
        places = (each.scope.place for each in (first, second))
        quoted = [place if place == LOOSE else f"'{place}'" for place in places]
        return "--variable {} or --variable {} (variable= in Python)".format(*quoted)
    flags = []
    for kept, other in ((first, second), (second, first)):
        if kept.naming is not MIXED and kept.naming not in other.cost.namings:
            flags.append(f"--naming {kept.naming.label}")
        else:
            costs = [{each.cost.hessian, each.cost.linear} for each in (other, kept)]
            flags.append(kept.scope.flags_to_ignore(*sorted(costs[0] - costs[1] - {""})))
    return f"{' or '.join(flags)} (naming= or names= in Python)"
