"""The ledger: its verdicts, its rivals, the surveys behind them, and the article."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from oracle import DATA, ROOT
from PIL import Image

import mrlib
from mrlib import Estimate
from mrlib.paper import article, claims, fits, publish, surveys
from mrlib.paper.notebook import Notebook

FIGURES = ROOT / "figures"
LEDGER = claims.read(FIGURES / "claims.csv")
MANUSCRIPT = (ROOT / "mrlib" / "paper" / "manuscript" / "main.typ").read_text("utf-8")
CRITERION = re.compile(r"\[(within|above|below) ([-+.\de]+)")
MEASURED = [row for row in LEDGER if CRITERION.search(row.claim)]


def test_verdicts():
    nan = float("nan")
    expected = {
        "confirmed": [(1.2, 1.8)],
        "inconclusive": [(0.5, 1.5), (0, 3), (nan, nan)],
        "not reproduced": [(2.1, 2.2), (0, 0.9)],
    }
    for word, intervals in expected.items():
        assert {claims.verdict(interval, 1, 2) for interval in intervals} == {word}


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

    as_rival = claims.verdict(interval - ours + float(value.lstrip("<> ").split()[0]), *bounds)
    if row.verdict == claims.NOT_REPRODUCED:
        assert as_rival != row.verdict
    else:
        assert as_rival != claims.CONFIRMED


def test_each_sampled_row_is_measured_and_has_a_range():
    assert len(MEASURED) > 60
    assert [row.id for row in LEDGER if row.error and not (row in MEASURED and row.interval)] == []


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


def test_small_systems_decide_nothing(tmp_path):
    for largest, outcomes in ((99, "??"), (100, "✓✗")):
        settings = {"output_dir": tmp_path, "sizes": {"ring": [10, largest]}}
        paper = Notebook("any", settings, judged_from={"ring": 100}, sizes=lambda _, given: given)
        paper.claims.above("true", "text", 0, 1.0)
        paper.claims.above("false", "text", 2, 1.0)
        assert "".join(claims.MARKS[row.verdict] for row in paper.claims.rows.values()) == outcomes


def test_the_least_of_several_is_unknown_if_one_is_missing():
    high, low = Estimate.symmetric(3, 0.1), Estimate.symmetric(1, 0.1)
    assert surveys.least([high, low]) is low
    for some in ([high, Estimate.missing("no peak"), low], []):
        assert np.isnan(surveys.least(some).interval).all()


def test_a_range_is_never_written_with_plus_or_minus():
    both = surveys.envelope([Estimate.symmetric(1, 0.1), Estimate.symmetric(2, 0.1)])
    ledger = claims.Claims("any")
    ledger.above("a", "text", 0, both.scaled(2))
    assert repr(both) == "0.80 to 2.20" and ledger.rows["a"].measured == "1.61 to 4.39"


def test_resampling_takes_the_batches_that_are_there():
    runs = mrlib.simulate(mrlib.ring(30), runs=4096, seed=1).select(slice(None, None, 32))
    assert fits.bootstrap(np.mean, runs).error == pytest.approx(runs.mean_time().error, rel=0.35)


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


def test_a_ledger_of_seven_columns_opens_whole(tmp_path):
    path = DATA / "release_1_0" / "claims.csv"
    rows = claims.read(path)
    assert len(rows) == 123 and {row.source for row in rows} == {"paper", "ours"}
    claims.write(tmp_path / "again.csv", rows)
    before, after = (p.read_text("utf-8").splitlines() for p in (path, tmp_path / "again.csv"))
    assert all(new.startswith(f"{old},") for old, new in zip(before, after, strict=True))


def test_a_ledger_of_ten_columns_opens_whole(tmp_path):
    path = DATA / "release_10e1580" / "claims.csv"
    claims.write(tmp_path / "again.csv", claims.read(path))
    assert (tmp_path / "again.csv").read_bytes() == path.read_bytes()


def noisy(values, error, seed):
    draws = np.random.RandomState(seed).normal(1, error, len(values))
    return [Estimate.symmetric(v * draw, v * error) for v, draw in zip(values, draws, strict=True)]


def test_a_survey_finds_a_corrected_law_and_rejects_its_rival():
    sides = 16 * 2 ** (np.arange(10) / 2)
    for seed in range(10):
        for power, rival in ((2, 2.16), (2.16, 2)):
            survey = surveys.exponents(
                sides, {"": noisy(sides**power * (1 - 3 / sides), 0.003, seed)}
            )
            low, high = surveys.summary(survey, 0.02).interval
            assert low < power < high and not low < rival < high
    widest_bare = next(fit for fit in survey if fit.correction == "none")
    assert not widest_bare.holds


def test_a_survey_of_one_size_or_of_misfits_decides_nothing():
    zigzag = [Estimate.symmetric(1 + i % 2, 0.001) for i in range(6)]
    for survey in (
        surveys.exponents([8], {"": zigzag[:1]}),
        surveys.exponents(range(4, 10), {"": zigzag}),
    ):
        assert np.isnan(surveys.summary(survey).interval).all()


def test_the_article_is_not_stale():
    assert not article.is_stale(ROOT / article.NAME, FIGURES), "run make figures"


def test_the_article_assumes_the_published_verdicts():
    verdicts = {row.id: row.verdict for row in LEDGER}
    assumed = dict(re.findall(r'"([\w-]+)": "([a-z ]+)"', MANUSCRIPT))
    quoted = set(re.findall(r'(?:found|stated|value|side-in)\("([\w-]+)"\)', MANUSCRIPT))
    assert len(assumed) > 15 and assumed.items() <= verdicts.items() and quoted <= set(assumed)


def test_no_result_is_typed_into_the_article():
    body = MANUSCRIPT[MANUSCRIPT.index("*Abstract.*") : MANUSCRIPT.index("[References]")]
    code = r'"[^"\n]*"|`\w+`|width: \d+%'
    pointers = r"(?:Equations?|notebooks) \d+(?: to \d+)?"
    typed = set(re.findall(r"\d[\d.]*\d", re.sub(f"{code}|{pointers}", "", body)))
    # The paper's year, and the level of an interval.
    assert typed == {"2003", "95"}


def test_the_article_follows_its_ledger(tmp_path):
    pdf = tmp_path / article.NAME
    article.build(tmp_path, pdf)
    assert not article.is_stale(pdf, tmp_path)
    claims.write(tmp_path / "claims.csv", LEDGER[:5])
    assert article.is_stale(pdf, tmp_path)
    article.build(tmp_path, pdf)  # Most rows are missing now, which must not stop it.
    assert not article.is_stale(pdf, tmp_path)


def test_the_article_takes_a_regenerated_picture(tmp_path):
    pdf, again = tmp_path / article.NAME, tmp_path / "again.pdf"
    article.build(tmp_path, pdf)
    shutil.copyfile(FIGURES / "balls.pdf", tmp_path / "prediction.pdf")
    assert article.is_stale(pdf, tmp_path)
    article.build(tmp_path, again)
    assert abs(again.stat().st_size - pdf.stat().st_size) > 100


def test_publishing_never_empties_a_shelf(tmp_path, monkeypatch):
    new, old = tmp_path / "out" / "figures", tmp_path / "figures"
    for path in (new / "claims.csv", new / "samples/paper/a.npz", old / "samples/scaling/b.npz"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    monkeypatch.setattr(publish, "FIGURES", old)
    with pytest.raises(SystemExit, match="no samples on the shelf 'scaling'"):
        publish.main(new.parent, "scaling")
    assert [path.name for path in old.rglob("*.*")] == ["b.npz"]


@pytest.mark.parametrize("release", ["release_1_0", "release_10e1580"])
def test_the_article_builds_from_a_released_ledger(release, tmp_path):
    old = claims.read(DATA / release / "claims.csv")
    claims.write(tmp_path / "claims.csv", old)
    article.build(tmp_path, tmp_path / article.NAME)
    assert not article.is_stale(tmp_path / article.NAME, tmp_path)


def test_publishing_ignores_the_last_digits_and_nothing_more(tmp_path):
    new, old = tmp_path / "new", tmp_path / "old"
    new.mkdir()
    Image.new("RGB", (4, 4), "white").save(new / "a.png")
    (new / "a.pdf").write_bytes(b"first")
    (new / "a.csv").write_bytes(b"x,y\n1,64.8123457\n")
    shutil.copytree(new, old)
    for table, shade, replaced in (
        (b"64.8123459", 254, False),
        (b"64.815", 255, True),
        (b"64.9", 99, True),
    ):
        (new / "a.csv").write_bytes(b"x,y\n1," + table + b"\n")
        (new / "a.pdf").write_bytes(stamp := table + bytes([shade]))
        Image.new("RGB", (4, 4), (shade,) * 3).save(new / "a.png")
        publish.publish(new, old)
        assert ((old / "a.pdf").read_bytes() == stamp) == replaced


def test_a_ledger_opens_whatever_its_sources(tmp_path):
    row = replace(claims.read(FIGURES / "claims.csv")[0], source="my thesis")
    claims.write(tmp_path / "claims.csv", [row])
    assert claims.read(tmp_path / "claims.csv") == [row]
    with pytest.raises(ValueError, match="source must be one of"):
        claims.Claims("mine").above("a", "text", 0, 1, source="my thesis")
