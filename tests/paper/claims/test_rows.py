import re
from dataclasses import replace

import numpy as np
import pytest

from mrlib.paper import claims
from tests.oracle import FIGURES

LEDGER = claims.read(FIGURES / "claims.csv")
CRITERION = re.compile(r"\[(within|above|below) ([-+.\de]+)")
MEASURED = [row for row in LEDGER if CRITERION.search(row.claim)]


@pytest.mark.parametrize("row", MEASURED, ids=lambda row: row.id)
def test_the_rival_would_get_another_verdict(row):
    kind, number = CRITERION.search(row.claim).groups()
    stated, number, tiny = float(row.paper.lstrip("<> ")), float(number), 1e-12
    bounds = {
        "within": (stated - number, stated + number),
        "above": (stated + tiny, np.inf),
        "below": (-np.inf, stated - tiny),
    }[kind]
    name, _, value = row.rival.rpartition(": ")
    assert name and row.source in claims.SOURCES
    ours = np.array(row.ours.split(" to "), float).mean()
    interval = np.array(row.interval.split(" to ") if row.interval else [ours, ours], float)
    assert claims.verdict(interval, *bounds) == row.verdict

    if row.verdict == claims.NOT_REPRODUCED:
        # The rival is then the claim itself. A test of this precision must have been able to
        # confirm it: at the stated value, or as far inside a bound as we found it outside.
        assert row.rival == f"the claim itself: {row.paper}"
        if_true = stated if kind == "within" else 2 * stated - ours
        assert claims.verdict(interval - ours + if_true, *bounds) == claims.CONFIRMED
    else:
        if_rival = float(value.split()[0])
        assert claims.verdict(interval - ours + if_rival, *bounds) != claims.CONFIRMED


def test_each_sampled_row_is_measured_and_has_a_range():
    assert len(MEASURED) > 60
    assert [row.id for row in LEDGER if row.error and not (row in MEASURED and row.interval)] == []


def test_each_test_of_the_paper_is_under_one_statement():
    listed = claims.statements(LEDGER)
    tests = " ".join(listed.tests).split()
    assert sorted(tests) == sorted(row.id for row in LEDGER if row.source == "paper")
    assert listed.place.tolist().count("Eq. 14") == 1
    assert set(claims.statements([]).verdict) == {"inconclusive"}


@pytest.mark.parametrize("outcome", claims.MARKS)
def test_a_statement_gets_the_gravest_verdict_of_its_tests(outcome):
    ledger = [replace(r, verdict=outcome) if r.id == "eq14-sum" else r for r in LEDGER]
    assert claims.statements(ledger).set_index("place").verdict["Eq. 14"] == outcome


def test_a_ledger_opens_whatever_its_sources(tmp_path):
    row = replace(claims.read(FIGURES / "claims.csv")[0], source="my thesis")
    claims.write(tmp_path / "claims.csv", [row])
    assert claims.read(tmp_path / "claims.csv") == [row]
    with pytest.raises(ValueError, match="source must be one of"):
        claims.Claims("mine").above("a", "text", 0, 1, source="my thesis")
