"""Let a table fold into one card for each row on a phone, where it would be cut at the edge."""

from docutils import nodes
from sphinx.application import Sphinx


def name_cells(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Put the heading of its column into each cell. The style shows it only on a narrow screen."""
    for head in list(doctree.findall(nodes.thead)):
        headings = [[part for text in cell for part in text] for cell in head.next_node(nodes.row)]
        for row in head.parent[-1].findall(nodes.row):
            for cell, heading in zip(row, headings, strict=True):
                if heading and cell.astext():
                    copies = (part.deepcopy() for part in heading)
                    cell.insert(0, nodes.inline("", "", *copies, classes=["column"]))


def setup(app: Sphinx) -> None:
    """Register the step above, after those that read the cells."""
    app.connect("doctree-resolved", name_cells, priority=900)
