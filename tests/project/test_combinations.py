"""Walk the table in docs/model.md that says what goes with what, against a literal enumeration."""

import itertools

import numpy as np
import pytest

import mrlib
from tests import chains
from tests.oracle import ROOT, assert_near, ring_groups
from tests.project.literal import Process

N = 5
RUNS = 2000
CHAIN, WEIGHTS = [[0, 1], [1, 2], [2, 3, 4], [0, 4]], np.array([1, 2, 4, 1])
EVERYBODY = [[j for j in range(N) if j != i] for i in range(N)]
MIXED = {2: 0.5, 3: 0.5}
SYSTEMS = {  # Each with its groups, their chances, and the neighbours of each spin.
    "complete": (mrlib.complete(N), *chains.all_groups(N, {3: 1}), EVERYBODY),
    "mixed": (mrlib.complete(N, MIXED), *chains.all_groups(N, MIXED), EVERYBODY),
    "ring": (
        mrlib.ring(N),
        ring_groups(N),
        [1 / N] * N,
        [[(i - 1) % N, (i + 1) % N] for i in range(N)],
    ),
    "weighted": (mrlib.from_groups(CHAIN, weights=WEIGHTS), CHAIN, WEIGHTS / WEIGHTS.sum(), []),
}
COLUMNS = {
    "many opinions": {"opinions": 3},
    "`until`": {"until": (0, 3)},
    "mixed sizes": {"system": "mixed"},
    "`synchronous`": {"synchronous": True, "rule": mrlib.Voter()},
}
TRACE = {"call": mrlib.trace}
ROWS = {
    "`simulate`": [{}],
    "`trace`": [TRACE],
    "`solve`, in mean field": [{"call": mrlib.solve}, {"call": mrlib.solve, "zealots": {0: 1}}],
    "`solve`, on other systems": [{"call": mrlib.solve, "system": "ring"}],
    "lattices and networks": [{"system": "ring"}],
    "weights": [{"system": "weighted"}],
    "`Majority`, `Plurality`": [{"rule": mrlib.Plurality()}, {"rule": mrlib.Majority("keep")}],
    "`Voter`": [{"rule": mrlib.Voter()}],
    "`Glauber`, `Poll`": [
        {"rule": rule} | how
        for rule in (mrlib.Glauber(), mrlib.Poll(3), mrlib.Poll(3, repeat=True))
        for how in ({}, {"system": "ring"}, {"call": mrlib.solve}, {"zealots": {0: 1}})
    ],
    "`QVoter`": [{"rule": mrlib.QVoter(2)}],
    "`GroupRule`": [{"rule": mrlib.GroupRule(lambda plus, size: (plus / size, 1 - plus / size))}],
    "`Galam`": [{"rule": mrlib.Galam()}],
    "`Sznajd`": [{"rule": mrlib.Sznajd(), "system": "ring"}],
    "noise in `simulate` and `solve`": [
        {"rule": mrlib.Voter(noise=0.1), "call": call} for call in (mrlib.simulate, mrlib.solve)
    ],
    "noise in `trace`": [
        TRACE | {"rule": rule, "system": system}
        for rule in (mrlib.Voter(noise=0.3), mrlib.Glauber(noise=0.3), mrlib.Poll(2, noise=0.3))
        for system in ("complete", "ring")
    ],
    "zealots by name": [{"zealots": {0: 1}}, {"zealots": {0: 1, 1: 0}}],
    "a share of zealots": [{"zealots": 0.2}],
    "persistence": [TRACE | {"observables": "persistence"}],
    "correlation": [TRACE | {"system": "ring", "observables": mrlib.observables.Correlation(1)}],
    **{name: [options] for name, options in COLUMNS.items()},
}


def cells():
    section = (ROOT / "docs/model.md").read_text("utf-8").split("## What goes with what")[1]
    lines = [line for line in section.split("\n## ")[0].splitlines() if line.startswith("|")]
    (_, *heads), _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    assert heads == list(COLUMNS)
    return [
        (row, head, mark) for row, *marks in rows for head, mark in zip(heads, marks, strict=True)
    ]


class Case:
    """One call, from one start, as mrlib takes it and as the enumeration does."""

    def __init__(self, call=mrlib.simulate, system="complete", **options):
        self.call, self.options = call, options
        self.system, groups, chances, neighbours = SYSTEMS[system]
        self.is_numbered = "opinions" in options
        self.start = (1, 0, 2, 1, 0) if self.is_numbered else (1, 0, 0, 1, 0)
        self.names = range(3) if self.is_numbered else (-1, 1)
        given = options.get("zealots", {})
        self.zealots = given if isinstance(given, dict) else {0: 1}
        if given and isinstance(given, dict):
            options["zealots"] = {site: self.names[opinion] for site, opinion in given.items()}
        self.free = [site for site in range(N) if site not in self.zealots]
        rule, in_rounds = options.get("rule", mrlib.Majority()), "synchronous" in options
        process = Process(groups, chances, rule, len(self.names), self.zealots, in_rounds)
        self.process = process.with_neighbours(neighbours)

    def result(self, **more):
        if self.call is mrlib.solve:
            counts = np.bincount([self.start[site] for site in self.free])
            return self.call(
                self.system, **self.options, **{"counts": counts} if self.is_numbered else {}
            )
        more |= {"times": [2]} if self.call is mrlib.trace else {}
        start = [self.names[opinion] for opinion in self.start]
        return self.call(self.system, start=start, runs=RUNS, seed=1, **self.options, **more)

    def _free_plus(self, state):
        return sum(state[site] for site in self.free)

    def fate(self, start):
        low, high = self.options.get("until", (-1, np.inf))
        lasts = not getattr(self.process.rule, "noise", 0)

        def is_end(state):
            return (lasts and chains.all_agree(state)) or not low < self._free_plus(state) < high

        def has_won(state):
            return set(state) == {1} or self._free_plus(state) >= high

        wins, ends, attempts = chains.fate(start, self.process.outcomes, is_end, has_won)
        return wins, ends, attempts * self.process.time_step


def check_simulate(case):
    wins, ends, time = case.fate(case.start)
    runs = case.result()
    is_over = np.isin(runs.outcome, ["consensus", "bound"])
    assert "cut" not in runs.outcome
    for found, truth in ((runs.winner == 1, wins), (is_over, ends)):
        assert abs(found.mean() - truth) <= 4 * np.sqrt(abs(truth * (1 - truth)) / RUNS) + 1e-9
    if time < np.inf:
        assert_near(runs.mean_time(), time, 1e-9)
    if ends > 1e-9:  # The search for deadlocks must leave this start alone.
        assert set(case.result(max_time=0).outcome) == {"cut"}


def check_solve(case):
    exact = case.result()
    if case.is_numbered:
        wins, _, time = case.fate(case.start)
        assert (exact.exit_probability(1), exact.mean_time) == pytest.approx((wins, time))
        return
    fixed = case.start[: len(case.zealots)]
    orders = set(itertools.permutations(case.start[len(fixed) :]))
    wins, _, time = np.mean([case.fate(fixed + order) for order in orders], axis=0)
    n_plus = sum(case.start[len(fixed) :])
    assert (exact.exit_probability[n_plus], exact.mean_time[n_plus]) == pytest.approx((wins, time))


def check_trace(case):
    seen = case.result()
    law = case.process.at(2, case.start)
    spins = np.array([state for state, _ in law])
    signs = 2 * spins - 1
    values = {
        "magnetization": signs.mean(axis=1),
        "shares": (spins[:, :, None] == range(3)).mean(axis=1),
        "persistence": [1 - len(flipped) / N for _, flipped in law],
        "correlation": (signs * np.roll(signs, 1, axis=1)).mean(axis=1),
    }
    [name] = seen.observables
    truth = np.average(values[name], axis=0, weights=list(law.values()))
    mean = seen.mean(name)
    assert np.all(abs(mean.value - truth) <= 4 * mean.error + 1e-9)


CHECKS = {mrlib.simulate: check_simulate, mrlib.solve: check_solve, mrlib.trace: check_trace}


@pytest.mark.parametrize(("row", "column", "mark"), cells())
def test_each_combination_is_right_or_is_refused_by_name(row, column, mark):
    for options in ROWS[row]:
        case = Case(**COLUMNS[column] | options)
        if mark == "":  # The two name different systems, or the same thing.
            assert row == column or "system" in options.keys() & COLUMNS[column].keys()
        elif mark == "yes":
            CHECKS[case.call](case)
        else:
            with pytest.raises(
                (ValueError, TypeError), match=r"opinions|until|synchro|weights|noise"
            ):
                case.result()


@pytest.mark.parametrize("system", ["mixed", "ring"])
@pytest.mark.parametrize(
    "rule", [mrlib.Majority(noise=0.3), mrlib.Plurality("keep", noise=0.3)], ids=str
)
def test_noisy_groups_among_many_opinions(rule, system):
    check_trace(Case(mrlib.trace, system, rule=rule, opinions=3))


@pytest.mark.parametrize("options", ROWS["`Glauber`, `Poll`"] + ROWS["noise in `trace`"])
def test_rounds_among_many_opinions(options):
    case = Case(opinions=3, synchronous=True, **options)
    CHECKS[case.call](case)
