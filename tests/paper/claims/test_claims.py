import pytest

from mrlib import Estimate
from mrlib.paper import claims


def test_a_test_that_the_rival_passes_confirms_nothing():
    ledger, found = claims.Claims("any"), Estimate.symmetric(0.0020, 0.0002)
    ledger.close("loose", "stripes", 0.0029, found, 0.01, rival=("no stripes", 0))
    ledger.close("tight", "stripes", 0.0029, found, 0.002, rival=("no stripes", 0), hindsight=True)
    ledger.close("released", "stripes", 0.0029, found, 0.01)
    assert [row.verdict for row in ledger.rows.values()] == [
        "inconclusive",
        "confirmed",
        "confirmed",
    ]
    assert "†" in claims.as_markdown(ledger.rows.values()).data


@pytest.mark.parametrize(
    ("control", "outcome"),
    [
        (Estimate.symmetric(2, 0.1), "confirmed"),
        (Estimate.symmetric(1, 0.1), "inconclusive"),
        (Estimate.symmetric(1.2, 0.1), "inconclusive"),
        (Estimate.missing("too few runs"), "inconclusive"),
        (float("nan"), "inconclusive"),
    ],
)
def test_only_a_control_that_fails_the_test_lets_it_confirm(control, outcome):
    ledger = claims.Claims("any")
    ledger.close("a", "text", 1, Estimate.symmetric(1, 0.01), rival=("control", control))
    assert ledger.rows["a"].verdict == outcome


@pytest.mark.parametrize(
    ("kind", "outcomes"), [("close", "✗?✓?✗"), ("above", "✗✗?✓✓"), ("below", "✓✓?✗✗")]
)
def test_each_criterion_has_the_bounds_that_it_states(kind, outcomes):
    ledger = claims.Claims("any")
    for value in (0.9, 0.95, 1, 1.05, 1.1):
        getattr(ledger, kind)(str(value), "text", 1, Estimate.symmetric(value, 0.01))
    assert "".join(claims.MARKS[row.verdict] for row in ledger.rows.values()) == outcomes
