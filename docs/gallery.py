"""Write figures/README.md, a gallery with the captions of the saved notebooks."""

import itertools
import json
import re
from pathlib import Path
from typing import NamedTuple

from mrlib.paper import ROOT, contents


class Caption(NamedTuple):
    """The paragraph below a figure, and the notebook that holds both."""

    markdown: str
    notebook: Path

    @property
    def text(self) -> str:
        """The caption without its markup."""
        return re.sub(r"[*$\\{}]|\]\(.*?\)|[][]", "", self.markdown)


def captions() -> dict[str, Caption]:
    """Find the caption of each figure, by the figure's name."""
    found = {}
    for notebook in contents("notebooks/*"):
        cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
        for cell, below in itertools.pairwise("".join(cell["source"]) for cell in cells):
            for name in re.findall(r'^paper\.(?:show|play)\(.*"(\w+)"\)$', cell, re.MULTILINE):
                found[name] = Caption(" ".join(below.split("\n\n")[0].split()), notebook)
    return found


def entry(name: str, caption: Caption) -> str:
    """Write one figure with its links."""
    files = [path for kind in ("pdf", "csv") if (path := ROOT / f"figures/{name}.{kind}").exists()]
    links = [f"[{path.suffix[1:].upper()}]({path.name})" for path in files]
    links.append(f"[notebook {caption.notebook.name[:2]}](../notebooks/{caption.notebook.name})")
    linked = caption.markdown.replace("](", "](../notebooks/")
    return f"![{caption.text}]({name}.png)\n\n{linked}\n\n{' · '.join(links)}\n"


def title(notebook: Path) -> str:
    """Return the heading of a notebook."""
    first_cell = json.loads(notebook.read_text(encoding="utf-8"))["cells"][0]
    return first_cell["source"][0].removeprefix("# ").strip()


def page() -> str:
    """Write the gallery: the paper's own figures, and then the others under their notebooks."""
    sections: dict[str, list[str]] = {"The paper's three figures": []}
    for name, caption in captions().items():
        is_the_papers = re.match(r"fig\d", name)
        heading = "The paper's three figures" if is_the_papers else title(caption.notebook)
        sections.setdefault(heading, []).append(entry(name, caption))
    top = "# Figures\n\n`make notebooks` writes this page. "
    top += "The [manual](../docs/notebooks.md) describes the files.\n"
    parts = (f"## {heading}\n\n" + "\n".join(entries) for heading, entries in sections.items())
    return "\n".join([top, *parts])


if __name__ == "__main__":
    (ROOT / "figures" / "README.md").write_text(page(), encoding="utf-8", newline="\n")
