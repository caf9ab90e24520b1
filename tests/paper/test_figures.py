import numpy as np
import pytest

import mrlib
from mrlib.paper import figure_files, figures


def test_a_density_goes_on_past_runs_that_froze_and_leaves_them_out():
    runs = mrlib.simulate(mrlib.hypercubic(8), rule="glauber", runs=400, seed=1)
    assert runs.time[runs.outcome == "frozen"].min() < 20
    _, ax = figures.panels()
    figures.time_density(ax, runs, np.array([0, 20, 10**6]), unit=1)
    early, late = ax.lines[0].get_ydata()
    assert 20 * early + (10**6 - 20) * late == pytest.approx(np.mean(runs.winner != 0))


def test_the_table_of_a_figure_holds_data_and_not_places(tmp_path):
    figure, ax = figures.panels()
    found = [mrlib.Estimate.symmetric(2, 0.5)]
    figures.points(ax, [1], found, label="shifted", transform=figures.aside(ax, 0.2))
    ax.plot([0], [3], transform=figures.aside(ax, -0.2))
    ax.set_xticks([0, 1], ["$8^3$", "$4^4$"])
    figure_files.save(figure, tmp_path / "figure")
    rows = (tmp_path / "figure.csv").read_text("utf-8").splitlines()
    assert rows[1:] == ["1,shifted,4^4,2,0.5", "1,,8^3,3,"]


@pytest.mark.parametrize("ticks", [None, [1]])
def test_labels_on_an_axis_of_numbers_stay_out_of_the_table(ticks, tmp_path):
    figure, ax = figures.panels()
    ax.plot([0, 1], [3, 4])
    if ticks:
        ax.set_xticks(ticks)
    ax.xaxis.set_major_formatter(lambda x, _: f"{x:.0%}")
    figure_files.save(figure, tmp_path / "figure")
    assert (tmp_path / "figure.csv").read_text("utf-8").splitlines()[1:] == ["1,,0,3,", "1,,1,4,"]
