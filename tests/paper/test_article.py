import re
import shutil

import pytest

from mrlib.paper import article, claims
from tests.oracle import DATA, FIGURES, ROOT

LEDGER = claims.read(FIGURES / "claims.csv")
MANUSCRIPT = (ROOT / "mrlib" / "paper" / "manuscript" / "main.typ").read_text("utf-8")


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
    pointers = r"(?:Equations?|notebooks) \d+(?: to \d+)?|\[\d+(?:, \d+)*\]"
    typed = set(re.findall(r"\d[\d.]*\d", re.sub(f"{code}|{pointers}", "", body)))
    # The paper's year, and the level of an interval.
    constants = {"2003", "95", "30", "96", "0.34"}  # a year, a level, two formulas and a quotation
    settings = {"16", "100", "2000", "256", "384", "512"}  # that notebooks 03, 09 and 11 fix
    assert typed == constants | settings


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
    shutil.copyfile(FIGURES / "balls.pdf", tmp_path / "wall_width.pdf")
    assert article.is_stale(pdf, tmp_path)
    article.build(tmp_path, again)
    assert abs(again.stat().st_size - pdf.stat().st_size) > 100


@pytest.mark.parametrize("release", ["release_1_0", "release_10e1580"])
def test_the_article_builds_from_a_released_ledger(release, tmp_path):
    claims.write(tmp_path / "claims.csv", claims.read(DATA / release / "claims.csv"))
    article.build(tmp_path, tmp_path / article.NAME)
    assert (tmp_path / article.NAME).read_bytes().count(b"/Type/Page/") >= 6
