"""Offer each page's notebook, each figure's files, and each table that the text names."""

import shutil
from pathlib import Path

from docutils import nodes
from gallery import ROOT, captions
from sphinx.application import Sphinx

CAPTIONS = captions()
DOWNLOADS = ("figures/*.csv", "figures/*.pdf", "notebooks/*.ipynb")


def _link(path: str, *content: nodes.Node) -> nodes.reference:
    """Link to a file by its path in the project. Every page lies one folder deep."""
    return nodes.reference("", "", *content, refuri=f"../{path}")


def _files_of(figure: str) -> nodes.paragraph:
    line = nodes.paragraph(classes=["downloads"])
    for kind in ("csv", "pdf"):
        if (ROOT / f"figures/{figure}.{kind}").exists():
            line += _link(f"figures/{figure}.{kind}", nodes.Text(kind.upper()))
    return line


def describe_figures(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Give each figure of a notebook its files, and its caption as alternative text."""
    names = [name for name, caption in CAPTIONS.items() if page.endswith(caption.notebook.stem)]
    images = [image for image in doctree.findall(nodes.image) if "alt" not in image]
    for image, name in zip(images, names, strict=True):
        image["alt"] = CAPTIONS[name].text
        image.parent.insert(image.parent.index(image) + 1, _files_of(name))


def offer_notebook(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Put a link to the notebook below the title of its page."""
    if page.startswith("notebooks/"):
        link = _link(f"{page}.ipynb", nodes.Text("Download this notebook"))
        link["classes"].append("notebook")
        title = next(iter(doctree.findall(nodes.title)))
        title.parent.insert(1, nodes.paragraph("", "", link, classes=["downloads"]))


def link_tables(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Turn the name of a published table into a link."""
    for name in list(doctree.findall(nodes.literal)):
        path = "figures/" + name.astext().removeprefix("figures/")
        is_table = path.endswith(".csv") and (ROOT / path).is_file()
        if is_table and not isinstance(name.parent, nodes.reference):
            name.replace_self(_link(path, name.deepcopy()))


def copy_files(app: Sphinx, error: Exception | None) -> None:
    """Copy what these links lead to."""
    for pattern in DOWNLOADS:
        for path in ROOT.glob(pattern):
            target = Path(app.outdir) / path.relative_to(ROOT)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)


def setup(app: Sphinx) -> None:
    """Register the steps above."""
    for step in (describe_figures, offer_notebook, link_tables):
        app.connect("doctree-resolved", step)
    app.connect("build-finished", copy_files)
