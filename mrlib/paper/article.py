"""Typeset the article from the ledger and the figures, offline."""

import hashlib
import re
import shutil
import tempfile
from pathlib import Path

import typst

from mrlib import files
from mrlib.paper import FIGURES

NAME = "article.pdf"
_TEXT = Path(__file__).parent / "manuscript"


def _inputs(figures: Path) -> dict[str, Path]:
    """Find the text, and the files that it names. What `figures` lacks is taken as published."""
    found = {path.name: path for path in sorted(_TEXT.glob("*.typ"))}
    text = "".join(path.read_text(encoding="utf-8") for path in found.values())
    named_files = set(re.findall(r'"(\w+\.(?:csv|pdf))"', text))
    for name in sorted(named_files):
        found[name] = figures / name if (figures / name).exists() else FIGURES / name
    return found


def _digest(inputs: dict[str, Path]) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in inputs.values())).hexdigest()[:16]


def build(figures: Path, pdf: Path) -> None:
    """Write the article from `figures` to `pdf`, with a digest of its inputs as a keyword."""
    inputs = _inputs(figures)
    with tempfile.TemporaryDirectory() as folder:
        for name, path in inputs.items():
            shutil.copyfile(path, Path(folder) / name)
        main = str(Path(folder) / "main.typ")
        stamp = {"digest": _digest(inputs)}
        files.write(pdf, typst.compile(main, sys_inputs=stamp, ignore_system_fonts=True))


def is_stale(pdf: Path, figures: Path) -> bool:
    """Return whether the text, or what it takes from `figures`, is other than in `pdf`."""
    return not pdf.exists() or _digest(_inputs(figures)).encode() not in pdf.read_bytes()
