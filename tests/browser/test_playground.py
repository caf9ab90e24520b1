import pytest
from playwright.sync_api import expect

import mrlib
from mrlib.paper.playground import RULES, Playground
from tests.oracle import MIXED, RATES, assert_near

pytestmark = pytest.mark.browser
OWN = mrlib.from_groups(MIXED, weights=RATES)
SYSTEMS = {
    "square": (3, mrlib.hypercubic(3)),
    "triangular": (3, mrlib.triangular(3)),
    "ring": (9, mrlib.ring(9)),
    "mean field": (3, mrlib.complete(9)),
    "own network": (0, OWN),
}
RUNS = """({lattice, name, start, noise, time}) => Array.from({length: 4000}, () => {
    const own = settings.systems[lattice];
    const one = new Run(own, start, random);
    one.advance(time, own.rules[name], noise);
    return [one.winner, one.time, one.counts[1]];
})"""


@pytest.fixture
def playground(page):
    trouble = []
    page.on("pageerror", lambda error: trouble.append(error.message))
    page.on("request", lambda sent: trouble.append(sent.url))
    page.set_content(Playground("square", 16, 0.5, seed=1, own=OWN).page)
    yield page
    assert trouble == []


def runs(page, lattice, name, opinions=2, noise=0, time=10_000):
    start = {"side": SYSTEMS[lattice][0], "opinions": opinions, "density": 1 / 3}
    call = {"lattice": lattice, "name": name, "start": start, "noise": noise, "time": time}
    return zip(*page.evaluate(RUNS, call), strict=True)


def check_against(exit_probability, mean_time, winners, times):
    if mean_time < 10_000:  # Where a run can freeze, the mean time is infinite.
        assert_near(mrlib.estimates.mean(times), mean_time, 1e-9)
    assert_near(mrlib.estimates.proportion([each == 1 for each in winners]), exit_probability)


def test_the_script_follows_the_exact_laws(playground):
    offered = playground.evaluate("settings.systems")
    for lattice, (_, system) in SYSTEMS.items():
        for name in offered[lattice]["rules"]:
            exact, n_plus = mrlib.solve(system, rule=RULES[name]), system.n_spins // 3
            time = 10_000 if exact.mean_time[n_plus] < 10_000 else 100
            winners, times, _ = runs(playground, lattice, name, time=time)
            check_against(exact.exit_probability[n_plus], exact.mean_time[n_plus], winners, times)

    for name in ("majority", "plurality", "voter", "glauber"):
        exact = mrlib.solve(mrlib.complete(9), rule=RULES[name], opinions=3)
        winners, times, _ = runs(playground, "mean field", name, opinions=3)
        check_against(exact.exit_probability(1), exact.mean_time, winners, times)

    noisy = {
        "glauber": mrlib.Glauber(noise=0.1),
        "minority 1/3": mrlib.Majority("coin", 1 / 3, noise=0.1),
    }
    for name, rule in noisy.items():
        chances = mrlib.stationary_distribution(mrlib.hypercubic(3), rule=rule)
        *_, plus = runs(playground, "square", name, noise=0.1, time=50)
        assert_near(mrlib.estimates.proportion([n in (0, 9) for n in plus]), 2 * chances[0])


def test_the_controls_on_a_phone(playground):
    page = playground
    page.set_viewport_size({"width": 390, "height": 800})
    status, rules = page.locator("#status"), page.locator("#rule option")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    expect(status).to_have_text("t = 0.0, m = +0.000")
    page.get_by_role("button", name="Step").click()
    expect(status).to_contain_text("t = 2.0")

    spins = page.evaluate("[...run.spins]")
    page.select_option("#rule", "glauber")
    assert page.evaluate("[...run.spins]") == spins
    assert "sznajd" not in rules.all_inner_texts()
    page.select_option("#lattice", "ring")
    page.select_option("#rule", "sznajd")
    expect(page.locator("#noise")).to_be_disabled()
    page.locator("#opinions").fill("3")
    expect(rules).to_have_text(["majority", "plurality", "voter", "glauber"])
    expect(status).to_have_text("t = 0.0, 3 opinions left")

    page.select_option("#lattice", "own network")
    page.select_option("#rule", "plurality")
    page.get_by_role("button", name="Play").click()
    expect(status).to_contain_text("has won")
    expect(page.get_by_role("button", name="Play")).to_be_disabled()
    page.locator("#noise").fill("0.2")
    expect(page.get_by_role("button", name="Play")).to_be_enabled()
    page.get_by_role("button", name="New run").click()
    expect(status).to_contain_text("t = 0.0")
