"""Walk the table in docs/model.md that says what goes with what."""

import itertools

import pytest

import mrlib
from tests.oracle import ROOT

TRIPLES = list(itertools.combinations(range(6), 3))
COLUMNS = {
    "many opinions": {"opinions": 3},
    "`until`": {"until": (1, 4)},
    "mixed sizes": {"system": mrlib.complete(6, {2: 0.5, 3: 0.5})},
    "`synchronous`": {"synchronous": True, "rule": "voter"},
}
ROWS = {
    "`simulate`": {},
    "`trace`": {"call": mrlib.trace, "times": [1]},
    "`solve`, in mean field": {"call": mrlib.solve},
    "`solve`, on other systems": {"call": mrlib.solve, "system": mrlib.ring(6)},
    "lattices and networks": {"system": mrlib.ring(6)},
    "weights": {"system": mrlib.from_groups(TRIPLES, weights=range(1, 21))},
    "`Majority`, `Plurality`": {"rule": mrlib.Plurality()},
    "`Voter`": {"rule": "voter"},
    "`Glauber`, `Poll`, `QVoter`": {"rule": mrlib.Poll(2)},
    "`GroupRule`": {"rule": mrlib.GroupRule(lambda plus, size: (plus / size, 1 - plus / size))},
    "`Galam`": {"rule": "galam"},
    "`Sznajd`": {"rule": "sznajd", "system": mrlib.ring(6)},
    "noise in `simulate`": {"rule": mrlib.Voter(noise=0.1)},
    "zealots by name": {"zealots": {0: 1}},
    "a share of zealots": {"zealots": 0.2},
    "persistence": {"call": mrlib.trace, "times": [1], "observables": "persistence"},
    "correlation": {
        "call": mrlib.trace,
        "times": [1],
        "system": mrlib.ring(6),
        "observables": mrlib.observables.Correlation(1),
    },
    **COLUMNS,
}


def cells():
    section = (ROOT / "docs/model.md").read_text("utf-8").split("## What goes with what")[1]
    lines = [line for line in section.split("\n## ")[0].splitlines() if line.startswith("|")]
    (_, *heads), _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    assert heads == list(COLUMNS)
    return [
        (row, head, mark) for row, *marks in rows for head, mark in zip(heads, marks, strict=True)
    ]


@pytest.mark.parametrize(("row", "column", "mark"), cells())
def test_each_combination_works_or_is_refused_by_name(row, column, mark):
    if mark == "":  # The two name different systems, or the same thing.
        assert row == column or "system" in ROWS[row].keys() & COLUMNS[column].keys()
        return
    options = {"call": mrlib.simulate, "system": mrlib.complete(6)} | COLUMNS[column] | ROWS[row]
    call = options.pop("call")
    if call is not mrlib.solve:
        options |= {"runs": 2, "seed": 1}
    if mark == "yes":
        assert call(**options).system == options["system"]
    else:
        with pytest.raises((ValueError, TypeError), match=r"opinions|until|synchronous|weights"):
            call(**options)
