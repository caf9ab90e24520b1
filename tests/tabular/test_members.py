import re
from collections import Counter

import networkx as nx
import numpy as np
import pytest

import mrlib
from tests.oracle import DATA
from tests.readers import generated
from tests.readers.advice import attempt


def test_no_extra_column_is_taken_in_silence_nor_advised_wrongly(tmp_path):
    seeds = [seed for seed in range(600) if not generated.is_in_the_blind_spot(seed)]
    assert {generated.outcome(seed, False, tmp_path) for seed in seeds} == {"asked"}


def test_notes_among_names_are_found_unless_they_could_be_a_name(tmp_path):
    seeds = list(filter(generated.is_in_the_blind_spot, range(3000)))
    tally = Counter(generated.outcome(seed, False, tmp_path) for seed in seeds)
    assert len(seeds) > 50 and tally["asked"] > 0.9 * len(seeds)


def test_few_clean_tables_draw_a_question(tmp_path):
    tally = Counter(generated.outcome(seed, True, tmp_path) for seed in range(600))
    assert set(tally) <= {"right", "asked"} and tally["asked"] < 0.05 * 600


@pytest.mark.parametrize(
    ("name", "doubt"),
    [
        ("hubs.sif", "column 1 .'binds'"),
        ("optional_note.tsv", "column 2"),
        ("letter_case.csv", "'BOX' and 'Box'"),
    ],
)
def test_small_files_are_doubted(name, doubt):
    with pytest.warns(mrlib.DoubtfulFileWarning) as heard:
        mrlib.read_groups(DATA / "messy" / name)
    assert any(re.search(doubt, str(w.message)) for w in heard)


@pytest.mark.parametrize("kind", [float, object, str, np.float32])
def test_every_type_of_array_gets_the_checks_of_a_list(kind):
    rows = np.loadtxt(DATA / "messy" / "weighted_edges.txt").astype(kind)
    for call in (mrlib.from_groups, mrlib.read_groups):
        for form in (rows, rows.tolist()):
            assert "columns=[0, 1], weights=2" in attempt(lambda c=call, f=form: c(f))


@pytest.mark.parametrize(("rows", "width"), [(2, 2), (3, 2), (30, 150), (1_000_001, 2)])
def test_a_table_of_any_size_must_earn_silence(rows, width):
    random = np.random.RandomState(1)
    spins = width + 1 + rows // 10
    clean = (random.randint(spins, size=(rows, 1)) + np.arange(width)) % spins
    years = 2_000_000 + random.randint(9, size=(rows, 1))
    doubt = attempt(lambda: mrlib.from_groups(np.hstack([clean[:, :1], years, clean[:, 1:]])))
    assert "column 1 " in doubt


def test_columns_that_agree_only_with_each_other_are_doubted():
    edges = [[a, b, f"name {a}x", f"name {b}x"] for a, b in nx.complete_graph("abcdefgh").edges]
    assert "shares no label with the members" in attempt(lambda: mrlib.from_groups(edges))


def test_the_users_word_settles_a_hub():
    system = attempt(lambda: mrlib.read_groups(DATA / "messy" / "hubs.sif", columns=[0, 2]))
    assert repr(system) == "<14 spins in 15 groups of 2>"


@pytest.mark.parametrize(
    "groups",
    [
        mrlib.ring(50).groups,
        mrlib.hypercubic(8).groups,
        mrlib.hypercubic(4, dim=3).groups,
        list(nx.grid_2d_graph(6, 6).edges),
        list(nx.barabasi_albert_graph(300, 1, seed=1).edges),
        list(nx.les_miserables_graph().edges),
        list(nx.gnp_random_graph(60, 0.1, seed=1, directed=True).edges),
        [[0, 1, 2], [3, 4, 5]],
    ],
    ids=range(8),
)
def test_the_usual_systems_are_taken_in_silence(groups):
    assert isinstance(attempt(lambda: mrlib.from_groups(groups)), mrlib.System)
