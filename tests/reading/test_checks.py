from collections import Counter

import pytest

import mrlib
from tests.reading.advice import followed
from tests.reading.generated import is_in_the_blind_spot, is_right, outcome


def test_few_clean_tables_need_an_option(tmp_path):
    tally = Counter(outcome(seed, True, tmp_path) for seed in range(150))
    assert set(tally) <= {"right", "asked"}
    assert tally["asked"] < 15


def test_no_table_with_extra_columns_is_misread(tmp_path):
    hard = [3_000_271, 3_000_347, 3_001_928, 5_000_812]
    seeds = [seed for seed in [*range(300), *hard] if not is_in_the_blind_spot(seed)]
    assert Counter(outcome(seed, False, tmp_path) for seed in seeds) == {"asked": len(seeds)}


def test_a_note_among_names_is_asked_about_and_its_advice_is_right(tmp_path):
    groups = [
        ["ann", "bo"],
        ["cy", "ann", "di"],
        ["bo", "di"],
        ["di", "cy", "bo"],
        ["cy", "ann"],
    ] * 2
    notes = ["met", "", "", "", "met", "", "met", "", "", ""]
    rows = (",".join([*group, note]) for group, note in zip(groups, notes, strict=True))
    (tmp_path / "t.csv").write_text("\n".join(rows))
    assert is_right(followed(tmp_path / "t.csv", "just ['met']"), groups)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4 5\n1 2\n2 3\n3 4\n4 1\n1 3\n", "line 1 is unlike"),
        ("a,b\nb,c\nc,a\nTotal,3\n", "another kind|line 4"),
        ("from,to\nid,key\na,b\nb,c\nc,a\n", "line 2 shares no member"),
        ("from,to,count\na,b,2\nb,c,1\n", "'count' may hold weights"),
        ("from,to,via\na,b,c\nb,c,a\n", "'via' may hold members"),
        ("from,to,weight\na,b,2\nb,c,-1\n", "line 3 has no weight"),
        ('from,to,weight\na,b,"1,250"\nb,c,1\n', "two readings"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3\n", "own ending"),
        ('a,"b\nb,c\n', "stray quote"),
        ("# nothing\n", "no groups"),
    ],
)
def test_what_could_be_misread_is_refused(text, cause, tmp_path):
    (tmp_path / "t.txt").write_text(text)
    with pytest.raises(ValueError, match=cause):
        mrlib.read_groups(tmp_path / "t.txt")
