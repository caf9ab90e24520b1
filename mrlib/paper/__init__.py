"""What the notebooks share, and where they and their results are, in a checkout or a wheel."""

import os
from pathlib import Path

_HERE = Path(__file__).resolve().parent
IN_CHECKOUT = not (_HERE / "bundled").is_dir()
ROOT = _HERE.parents[1] if IN_CHECKOUT else _HERE / "bundled"
NOTEBOOKS = ROOT / "notebooks"
FIGURES = ROOT / "figures"
CONTENTS = _HERE / "contents.txt"
"""It names every notebook and result of the paper. Any other file there is a reader's."""


def contents(pattern: str) -> list[Path]:
    """Return the paper's own files that match a `pattern`, such as "notebooks/*"."""
    names = CONTENTS.read_text("utf-8").split()
    return [ROOT / name for name in names if Path(name).match(pattern)]


def _is_published(folder: Path) -> bool:
    """An installed mrlib may be run inside a checkout that is not its own, so look for any."""
    beside_source = (folder.parent / "mrlib" / "paper").is_dir()
    return folder == FIGURES or (folder.name == "figures" and beside_source)


def output_folder(name: str, given: str | os.PathLike[str] | None) -> Path:
    """Resolve where a run writes, from what was `given` for the parameter `name`.

    Raises:
        ValueError: if that is among the published figures.
    """
    default = (ROOT if IN_CHECKOUT else Path.cwd()) / "output"
    folder = Path(given or os.environ.get("MRLIB_OUTPUT") or default).expanduser().resolve()
    for parent in (folder, *folder.parents):
        if _is_published(parent):
            raise ValueError(
                f"{name} leads into {parent}, which only the make targets write; "
                "choose another folder"
            )
    return folder
