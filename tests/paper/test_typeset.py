import pytest

from mrlib.derivations import lattice, mean_field
from mrlib.paper import claims, typeset
from mrlib.paper.claims import markdown

BALANCE = r"(n-1)\,(E_{n+1}-E_n) = (N-n-1)\,(E_n-E_{n-1})."


@pytest.fixture
def shown(monkeypatch):
    texts = []
    monkeypatch.setattr(markdown, "display", lambda output: texts.append(output.data))
    return texts


@pytest.mark.parametrize(
    ("printed", "misprinted"), [("(N-n-1)", "(N-n+1)"), ("(n-1)", "(n+1)"), ("E_{n-1}", "E_{n+1}")]
)
def test_a_misprint_gets_no_tick_and_loses_the_one_that_it_had(printed, misprinted, shown):
    ledger = claims.Claims("a copy")
    check = typeset.Equations(ledger).check
    check(2, mean_field.eq2(), "the balance", BALANCE)
    assert shown[0] == rf"$${BALANCE} \tag{{2}}$$"
    assert "✓" in shown[1]

    wrong = BALANCE.replace(printed, misprinted)
    with pytest.raises(ValueError, match=r"Eq. 2 is typeset"):
        check(2, mean_field.eq2(), "the balance", wrong)
    assert shown[2:] == [rf"$${wrong} \tag{{2}}$$"]
    assert ledger.rows == {}


def test_only_the_papers_own_mistake_is_called_corrected(shown):
    check = typeset.Equations(claims.Claims("a copy")).check
    amended = {"correction": ("18b", lattice.eq18_corrected())}
    check(18, lattice.eq18_number(), "domains", r"\frac{dN}{dt} = -3(P_1 + Q_1)", **amended)
    assert "✎" in shown[1]
    with pytest.raises(ValueError, match=r"Eq. 18 is typeset"):
        check(18, lattice.eq18_number(), "domains", r"\frac{dN}{dt} = -7P_1", **amended)


def test_without_a_formula_the_derivations_own_is_shown(shown):
    typeset.Equations(claims.Claims("a copy")).check(3, mean_field.eq3(), "the differences")
    assert shown[0].startswith("$${D}_{n} = ")
    assert "up to a constant factor" in shown[1]
