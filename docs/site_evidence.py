"""Put the findings on the front page, and let links land on their verdict or their equation."""

import re

from docutils import nodes
from gallery import ROOT
from sphinx.application import Sphinx

from mrlib.paper import FIGURES, claims, contents
from mrlib.paper.claims.rows import Wording

CLAIMS = claims.read(FIGURES / "claims.csv")
CLAIM_WITH_WORDS = {Wording.read(row.claim).words: row for row in CLAIMS}
TAGS = {
    path.stem: set(re.findall(r"\\tag\{(\w+)\}", path.read_text("utf-8")))
    for path in contents("notebooks/*")
}
EQUATION = re.compile(r"(?:Eqs?\.|Equations?)\s([A-Z]?\d+[a-z]?)")
FINDINGS = "<!-- The README's findings go here. -->"


def insert_findings(app: Sphinx, page: str, source: list[str]) -> None:
    """Take them from the README, where a link to evidence has its claim's id as its title."""
    if FINDINGS in source[0]:
        readme = (ROOT / "README.md").read_text(encoding="utf-8")
        section = readme.split("## What we found\n")[1].split("\n## ")[0]
        evidence = r'\[([^]]+)\]\(notebooks/(\w+)\.ipynb "([^"]+)"\)'
        section = re.sub(evidence, r'<a href="../notebooks/\2.html#claim-\3">\1</a>', section)
        source[0] = source[0].replace(FINDINGS, section.replace("](", "](../"))


def mark_equations(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Give each tagged display an anchor, and keep it out of `split`, which allows no tag."""
    for block in doctree.findall(nodes.math_block):
        if tag := re.search(r"\\tag\{(\w+)\}", block.astext()):
            block["ids"].append(f"eq-{tag[1]}")
            block["nowrap"] = block["no-wrap"] = True
            block[:] = [nodes.Text(rf"\[{block.astext()}\]")]


def mark_verdicts(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Give an anchor to each row of a notebook's own ledger."""
    rows = list(doctree.findall(nodes.row))
    first_cells = [row[0].astext().split() for row in rows]
    for claim in CLAIMS:
        if page == f"notebooks/{claim.notebook}":
            source = "" if claim.source == "paper" else f" ({claim.source})"
            words = (Wording.read(claim.claim).words + source).split()
            rows[first_cells.index(words)]["ids"].append(f"claim-{claim.id}")


def _address_of_equation(tag: str, page: str) -> str | None:
    """Find an equation on this page, or else in the first notebook that has it."""
    homes = [notebook for notebook, tags in TAGS.items() if tag in tags]
    homes.sort(key=lambda notebook: not page.endswith(notebook))
    return f"../notebooks/{homes[0]}.html#eq-{tag}" if homes else None


def aim_links(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Aim a link that names an equation at it, and one that quotes a claim at its verdict."""
    for link in doctree.findall(nodes.reference):
        named = EQUATION.match(link.astext())
        if named and (address := _address_of_equation(named[1], page)):
            link["refuri"] = address
        elif claim := CLAIM_WITH_WORDS.get(link.astext()):
            link["refuri"] = f"../notebooks/{claim.notebook}.html#claim-{claim.id}"


def link_equations(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Turn each mention of an equation in running text into a link."""
    for text in list(doctree.findall(nodes.Text)):
        if not isinstance(text.parent, nodes.paragraph | nodes.emphasis | nodes.strong):
            continue
        pieces: list[nodes.Node] = []
        done = 0
        for named in EQUATION.finditer(text):
            if address := _address_of_equation(named[1], page):
                pieces.append(nodes.Text(text[done : named.start()]))
                pieces.append(nodes.reference("", named[0], refuri=address))
                done = named.end()
        if pieces:
            text.parent.replace(text, [*pieces, nodes.Text(text[done:])])


def setup(app: Sphinx) -> None:
    """Register the steps above."""
    app.connect("source-read", insert_findings)
    for step in (mark_equations, mark_verdicts, aim_links, link_equations):
        app.connect("doctree-resolved", step)
