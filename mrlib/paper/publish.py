"""Copy the results of `mrlib reproduce` into a checkout: `python -m mrlib.paper.publish DIR`.

Only what has really changed is copied. Another processor rounds a fit's last digits differently,
and another zlib packs the same samples differently, and neither should show in version control.
"""

import sys
from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image, ImageSequence

from mrlib import files
from mrlib.arrays import Array
from mrlib.paper import CONTENTS, FIGURES, article
from mrlib.store import samples as sample_files

_SHADES = 8
"""Of 255, the change in a pixel on an edge that has moved by a hair."""


def _same_table(new: Path, old: Path) -> bool:
    try:
        pd.testing.assert_frame_equal(pd.read_csv(new), pd.read_csv(old), rtol=1e-5, atol=1e-10)
    except AssertionError:
        return False
    return True


def _frames(path: Path) -> Array:
    with Image.open(path) as image:
        return np.array([np.array(frame.convert("RGB")) for frame in ImageSequence.Iterator(image)])


def _same_picture(new: Path, old: Path) -> bool:
    new_frames = _frames(new)
    old_frames = _frames(old)
    if new_frames.shape != old_frames.shape:
        return False
    return np.allclose(new_frames, old_frames, rtol=0, atol=_SHADES)


def _same_samples(new: Path, old: Path) -> bool:
    new_header, new_columns = sample_files.read_file(new)
    old_header, old_columns = sample_files.read_file(old)
    return new_header == old_header and all(
        np.allclose(column, old_columns[name], rtol=0, atol=1e-12)
        for name, column in new_columns.items()
    )


def _is_unchanged(new: Path, old: Path) -> bool:
    same = {".csv": _same_table, ".png": _same_picture, ".npz": _same_samples}[new.suffix]
    return old.exists() and (new.read_bytes() == old.read_bytes() or same(new, old))


def publish(source: Path, target: Path, names: Collection[str]) -> None:
    """Update the files of these `names` in `target` from `source`. A PDF follows its PNG or CSV."""
    made = [name for name in names if (source / name).exists()]
    pdfs = [name for name in made if name.endswith(".pdf")]
    changed = [
        name
        for name in made
        if name not in pdfs and not _is_unchanged(source / name, target / name)
    ]
    stems = {Path(name).stem for name in changed}
    changed += [pdf for pdf in pdfs if Path(pdf).stem in stems or not (target / pdf).exists()]
    for name in changed:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        files.write(target / name, (source / name).read_bytes())


def _samples_in(folder: Path, shelf: str) -> set[str]:
    return {f"samples/{shelf}/{path.name}" for path in folder.glob(f"samples/{shelf}/*.npz")}


def main(out: str, *remade_shelves: str) -> None:
    """Publish `out`, and typeset the article anew if it is stale.

    The samples in `out` join the paper's contents, and replace those of the `remade_shelves`.
    """
    source = Path(out) / "figures"
    if not (source / "claims.csv").exists():
        sys.exit(f"{source} holds no ledger; run mrlib reproduce --out {out} first")
    listed = CONTENTS.read_text("utf-8").split()
    old = {name.removeprefix("figures/") for name in listed if name.startswith("figures/")}
    new = set(old)
    for shelf in remade_shelves:
        if not _samples_in(source, shelf):
            sys.exit(f"{source} has no samples on the shelf {shelf!r}, and all would be lost")
        new -= {name for name in old if name.startswith(f"samples/{shelf}/")}
    new |= _samples_in(source, "paper") | _samples_in(source, "scaling")
    publish(source, FIGURES, new)
    for name in old - new:
        (FIGURES / name).unlink(missing_ok=True)
    notebooks = [name for name in listed if name.startswith("notebooks/")]
    names = sorted([*notebooks, *(f"figures/{name}" for name in new)])
    files.write(CONTENTS, "\n".join(names) + "\n")
    for path in sorted(source.glob("*.*")):
        if path.name not in new and path.suffix != ".txt":
            print(f"{path.name} is left out, since {CONTENTS.name} does not name it")
    pdf = FIGURES.parent / article.NAME
    if article.is_stale(pdf, FIGURES):
        article.build(FIGURES, pdf)


if __name__ == "__main__":
    main(*sys.argv[1:])
