"""Offer each page's notebook, each figure's files, and each table that the text names."""

import base64
import shutil
from pathlib import Path

import nbformat
from docutils import nodes
from gallery import ROOT, captions
from sphinx.application import Sphinx

from mrlib.paper import contents

CAPTIONS = captions()
_FILES = [
    *contents("figures/*.csv"),
    *contents("figures/*.pdf"),
    *ROOT.glob("mrlib/paper/*.csv"),
]
DOWNLOADS = [path.relative_to(ROOT).as_posix() for path in _FILES]


def _link(path: str, *content: nodes.Node) -> nodes.reference:
    """Link to a file by its path in the project. Every page lies one folder deep."""
    return nodes.reference("", "", *content, refuri=f"../{path}")


def _put_after(node: nodes.Element, new: nodes.Element) -> None:
    node.parent.insert(node.parent.index(node) + 1, new)


def _files_of(figure: str) -> nodes.paragraph:
    line = nodes.paragraph(classes=["downloads"])
    for kind in ("csv", "pdf"):
        path = f"figures/{figure}.{kind}"
        if path in DOWNLOADS:
            line += _link(path, nodes.Text(kind.upper()))
    return line


def describe_figures(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Give each figure of a notebook its files, and its caption as alternative text."""
    names = [name for name, caption in CAPTIONS.items() if page.endswith(caption.notebook.stem)]
    images = [image for image in doctree.findall(nodes.image) if "alt" not in image]
    for image, name in zip(images, names, strict=True):
        image["alt"] = CAPTIONS[name].text
        _put_after(image, _files_of(name))


def offer_borrowed_figures(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Give its files also to a figure that a text shows. The gallery has such links already."""
    if page.startswith("figures/"):
        return
    for image in list(doctree.findall(nodes.image)):
        picture = Path(image["uri"])
        if picture.parent.name == "figures":
            _put_after(image.parent, _files_of(picture.stem))


def _as_address(path: Path) -> str:
    """Pack a notebook without its outputs into a link. A browser would open a file on disk."""
    notebook = nbformat.read(path, 4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    packed = base64.b64encode(nbformat.writes(notebook).encode()).decode()
    return f"data:application/x-ipynb+json;base64,{packed}"


def offer_notebook(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Put a link to the notebook below the title of its page."""
    if page.startswith("notebooks/"):
        name, address = f"{Path(page).name}.ipynb", _as_address(ROOT / f"{page}.ipynb")
        anchor = (
            f'<a class="notebook" href="{address}" download="{name}">Download this notebook</a>'
        )
        link = nodes.raw("", anchor, format="html")
        title = next(iter(doctree.findall(nodes.title)))
        _put_after(title, nodes.paragraph("", "", link, classes=["downloads"]))


def link_tables(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Turn the name of a table, with or without its folder, into a link."""
    for name in list(doctree.findall(nodes.literal)):
        if not name.astext().endswith(".csv") or isinstance(name.parent, nodes.reference):
            continue
        paths = [path for path in DOWNLOADS if f"/{path}".endswith(f"/{name.astext()}")]
        if paths:
            name.replace_self(_link(paths[0], name.deepcopy()))


def copy_files(app: Sphinx, error: Exception | None) -> None:
    """Copy what these links lead to."""
    for path in DOWNLOADS:
        target = Path(app.outdir) / path
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / path, target)


def setup(app: Sphinx) -> None:
    """Register the steps above."""
    for step in (describe_figures, offer_borrowed_figures, offer_notebook, link_tables):
        app.connect("doctree-resolved", step)
    app.connect("build-finished", copy_files)
