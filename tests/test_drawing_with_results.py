import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure

import mrlib


def test_results_draw_themselves():
    runs = mrlib.simulate(mrlib.hypercubic(8), rule="glauber", seed=1)
    steps = runs.plot().patches
    assert [sum(s.get_data().values) for s in steps] == pytest.approx(
        [np.mean(runs.outcome == outcome) for outcome in ("consensus", "frozen")]
    )
    name = r"_$\broken$"
    seen = mrlib.trace(mrlib.ring(9), [0, 1], runs=9, observables={name: lambda s, _: s[:, 0]})
    ax = seen.plot()
    ax.figure.savefig(io.BytesIO())
    assert ax.get_legend().get_texts()[0].get_text() == name
    assert np.array_equal(ax.lines[0].get_ydata(), seen.mean(name).value)
    exact = mrlib.solve(mrlib.complete(9))
    assert np.array_equal(exact.plot()[1].lines[0].get_ydata(), exact.mean_time)
    assert "time 0" in mrlib.simulate(mrlib.ring(9), density=1).plot().get_title()
    plt.close("all")


@pytest.mark.parametrize("labels", [("_one $", "two"), (None, None)])
@pytest.mark.parametrize(
    "call",
    [
        lambda **rule: mrlib.simulate(mrlib.complete(9), runs=50, seed=1, **rule),
        lambda **rule: mrlib.trace(mrlib.complete(9), [0, 1], runs=5, seed=1, **rule),
        lambda **rule: mrlib.solve(mrlib.complete(9), **rule),
    ],
)
def test_each_overlay_gets_an_entry_of_its_own(call, labels):
    ax = Figure().subplots()
    for rule, label in zip(("majority", "voter"), labels, strict=True):
        call(rule=rule).plot(ax=ax, label=label)
    one, other = (text.get_text() for text in ax.get_legend().get_texts())
    assert one.startswith(labels[0] or "") and other.startswith(labels[1] or "Voter()")
