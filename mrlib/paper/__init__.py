"""What the notebooks share, and where they and their results are, in a checkout or a wheel."""

import os
from pathlib import Path

_HERE = Path(__file__).resolve().parent
IN_CHECKOUT = not (_HERE / "bundled").is_dir()
ROOT = _HERE.parents[1] if IN_CHECKOUT else _HERE / "bundled"
NOTEBOOKS, FIGURES = ROOT / "notebooks", ROOT / "figures"


def output_folder(name: str, given: str | os.PathLike[str] | None) -> Path:
    """Resolve where a run writes, which is never among the published figures."""
    default = (ROOT if IN_CHECKOUT else Path.cwd()) / "output"
    folder = Path(given or os.environ.get("MRLIB_OUTPUT") or default).expanduser().resolve()
    # An installed mrlib may be run inside a checkout that is not its own.
    for parent in (folder, *folder.parents):
        beside_source = (parent.parent / "mrlib" / "paper").is_dir()
        if parent == FIGURES or (parent.name == "figures" and beside_source):
            raise ValueError(
                f"{name} leads into {parent}, which only the make targets write; "
                "choose another folder"
            )
    return folder
