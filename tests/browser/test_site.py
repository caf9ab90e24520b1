import re
import subprocess
import tarfile
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import nbformat
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.oracle import BIN, ROOT

WIDTHS = (390, 768, 1024, 1100, 1150, 1320, 1366)
TOO_WIDE = """[...document.querySelectorAll("html, div.math, article :is(.table-wrapper, img)")]
    .filter(e => e.tagName == "HTML" ? e.scrollWidth > e.clientWidth + 2
        : e.getBoundingClientRect().right > innerWidth + 2)
    .map(e => e.tagName + " " + e.textContent.slice(0, 60))"""
OUT_OF_COLUMN = """[...document.querySelectorAll("article table:has(th) td")].filter(cell => {
    const heading = cell.closest("table").rows[0].cells[cell.cellIndex];
    return Math.abs(cell.getBoundingClientRect().left - heading.getBoundingClientRect().left) > 2;
}).length"""
CUT_OFF = """[...document.querySelectorAll("article :is(.table-wrapper, pre)")]
    .filter(e => e.scrollWidth > e.clientWidth + 2).map(e => e.textContent.slice(0, 60))"""
RAW_MATH = """[...document.querySelectorAll("article :is(td, th, p, h1, h2, h3)")].map(part => {
    const copy = part.cloneNode(true);
    copy.querySelectorAll("code, .math").forEach(e => e.remove());
    return copy.textContent;
}).filter(text => text.includes("$"))"""
SMALLEST_EQUATION = """Math.min(99, ...[...document.querySelectorAll("div.math mjx-container")]
    .map(e => parseFloat(getComputedStyle(e).fontSize)))"""
UNLINKED = """[...document.querySelectorAll("article :not(summary) > p")].map(paragraph => {
    const copy = paragraph.cloneNode(true);
    copy.querySelectorAll("a").forEach(link => link.replaceWith("link"));
    return copy.textContent;
}).join(" ")"""
TABLES = {path.name for kind in ("figures/*.csv", "mrlib/paper/*.csv") for path in ROOT.glob(kind)}


def tables_in(text):
    return TABLES.intersection(re.findall(r"\w+\.csv", text))


def check_nothing_lacks_its_link(page):
    article = page.locator("article")
    figures = article.locator("img:not([alt*=' film '])").count()
    labels = article.locator("a").all_text_contents()
    assert labels.count("CSV") == labels.count("PDF") == figures, page.url
    text = page.evaluate(UNLINKED)
    assert not tables_in(text), page.url
    folded = " ".join(article.locator("summary").all_text_contents())  # A click there unfolds.
    assert tables_in(folded) <= tables_in(" ".join(labels)), page.url
    assert not re.findall(r"(?:Eqs?\.|Equations?)\s[A-Z]?\d", text), page.url


def check_page(page, path):
    """Check its formulas, its pictures and its layout, and return its links."""
    page.goto(path.as_uri())
    expect(page.locator(".math mjx-container")).to_have_count(page.locator(".math").count())
    assert page.locator("mjx-merror, [data-mjx-error]").count() == 0, path.name
    assert not re.search(r"[\\$]", page.title()), path.name
    for text in page.locator("article img").evaluate_all("all => all.map(i => i.alt)"):
        assert len(text.split()) > 5, (path.name, text)
    page.locator("details:has(table)").evaluate_all("all => all.forEach(d => d.open = true)")
    for width in reversed(WIDTHS):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate(TOO_WIDE) == [], (path.name, width)
        assert width < 768 or page.evaluate(OUT_OF_COLUMN) == 0, path.name
    assert page.evaluate(CUT_OFF) == page.evaluate(RAW_MATH) == [], path.name
    assert page.evaluate(SMALLEST_EQUATION) >= 12, path.name
    check_nothing_lacks_its_link(page)
    return set(page.locator("article a[href]").evaluate_all("all => all.map(a => a.href)"))


def check_links_arrive(links):
    for link in map(urlsplit, links):
        target = Path(url2pathname(link.path))
        assert link.scheme != "file" or target.is_file(), link
        if link.scheme == "file" and link.fragment:
            assert f'id="{link.fragment}"' in target.read_text("utf-8"), link


def check_downloads(links, site):
    for path in ROOT.glob("figures/*.pdf"):
        assert (site / path.relative_to(ROOT)).as_uri() in links
    for table in ("fig2_exit_probability", "predictions", "claims"):
        assert (site / "figures" / f"{table}.csv").as_uri() in links


def downloaded_table(page, site, notebook, figure):
    page.goto((site / "notebooks" / f"{notebook}.html").as_uri())
    with page.expect_download() as download:
        page.locator(f"a[href$='/{figure}.csv']").first.click()
    return pd.read_csv(download.value.path())


def check_a_figures_table_holds_data(page, site):
    upsets = downloaded_table(page, site, "06_time_distributions", "upsets")
    assert (upsets.x % 1 == 0).all()
    assert upsets.series.str.contains("upper bound").equals(upsets.error.isna())
    prediction = downloaded_table(page, site, "12_diffusing_field", "prediction")
    assert prediction.query("panel == 2").x.dropna().str.contains("^", regex=False).all()
    for path in site.glob("figures/*.csv"):
        assert not re.search(r"\b(child|container)\d", path.read_text("utf-8")), path.name


def check_ways_through(page, site):
    page.set_viewport_size({"width": 1366, "height": 900})
    page.goto((site / "docs" / "index.html").as_uri())
    expect(page.locator("article")).to_contain_text(re.compile("238701.*cut off", re.DOTALL))
    page.get_by_role("link", name="not reproduced").first.click()
    page.wait_for_url("**/notebooks/*")
    expect(page.locator("tr:target")).to_contain_text(
        re.compile("published slope.*ring.*not reproduced", re.S)
    )

    page.set_viewport_size({"width": 390, "height": 700})
    page.goto((site / "docs" / "index.html").as_uri())
    page.get_by_role("link", name="not reproduced").first.click()
    expect(page.locator("tr:target").get_by_text("not reproduced")).to_be_in_viewport(ratio=1)
    page.set_viewport_size({"width": 1366, "height": 900})

    page.goto((site / "notebooks" / "08_playground.html").as_uri())
    playground = page.frame_locator("iframe")
    playground.get_by_role("button", name="Step").click()
    expect(playground.locator("#status")).to_contain_text("t = 2.0")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download this notebook").click()
    assert download.value.suggested_filename == "08_playground.ipynb"
    assert "Playground" in nbformat.read(download.value.path(), 4).cells[0].source

    page.goto((site / "docs" / "about.html").as_uri())
    expect(page.locator("article")).to_contain_text(re.compile("source.*238701.*MIT", re.DOTALL))
    with tarfile.open(site / "mrlib-source.tar.gz") as source:
        assert any(name.endswith("notebooks/00_overview.ipynb") for name in source.getnames())
    page.goto((site / "figures" / "README.html").as_uri())
    assert not any("_" in text for text in page.locator("article :is(h2, h3)").all_inner_texts())

    page.goto((site / "notebooks" / "00_overview.html").as_uri())
    page.get_by_role("link", name="Eq. 18: the number of domains").first.click()
    page.wait_for_url("**/02_domains_1d.html#eq-18")

    page.goto((site / "docs" / "api.html").as_uri())
    page.locator("article").get_by_role("link", name="simulate", exact=True).first.click()
    page.wait_for_url("**/reference.html#mrlib.simulate")
    expect(page.locator("dl:has(> :target)")).to_contain_text("max_time: the time at which")
    expect(page.locator("dl:has(> [id='mrlib.Runs.to_csv'])")).to_contain_text("UTF-8")
    assert page.locator(".property .field-list", has_text="Type").count() == 0

    page.goto((site / "search.html").as_uri() + "?q=zealots")
    expect(page.locator("#search-results")).to_contain_text("Search finished")


@pytest.mark.browser
@pytest.mark.notebooks
def test_site_reads_offline(page, tmp_path, monkeypatch):
    """One test, since the site takes long to build."""
    monkeypatch.delenv("GITHUB_REPOSITORY", raising=False)
    subprocess.run(
        [BIN / "sphinx-build", "-q", "-W", "-c", "docs", ".", tmp_path], cwd=ROOT, check=True
    )
    trouble = []
    page.on("request", lambda sent: sent.url.startswith("http") and trouble.append(sent.url))
    page.on("console", lambda line: line.type == "error" and trouble.append(line.text))
    page.on("pageerror", lambda error: trouble.append(error.message))
    links = set()
    for folder in ("docs", "figures", "notebooks"):
        for path in sorted((tmp_path / folder).glob("*.html")):
            links |= check_page(page, path)
    check_links_arrive(links)
    check_downloads(links, tmp_path)
    check_a_figures_table_holds_data(page, tmp_path)
    check_ways_through(page, tmp_path)
    assert trouble == []


def test_a_site_that_github_builds_links_its_repository_and_binder(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs")
    from site_source import ways_to_the_code

    links = re.findall(r"\(https://(.*?)\)", ways_to_the_code("OWNER/NAME"))
    assert links[0] == "github.com/OWNER/NAME"
    assert links[1].startswith("mybinder.org/v2/gh/OWNER/NAME/HEAD")
