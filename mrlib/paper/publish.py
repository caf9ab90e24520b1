"""Copy the results of `mrlib reproduce` into a checkout: `python -m mrlib.paper.publish DIR`.

Only what has really changed is copied. Another processor rounds a fit's last digits differently,
and another zlib packs the same samples differently, and neither should show in version control.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image, ImageSequence

from mrlib import files, sample_files
from mrlib.arrays import Array
from mrlib.paper import FIGURES, article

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


def publish(source: Path, target: Path) -> None:
    """Update `target` from `source`. A PDF goes along with its PNG or CSV."""

    def copy_of(path: Path) -> Path:
        return target / path.relative_to(source)

    results = [*source.glob("*.csv"), *source.glob("*.png"), *source.glob("samples/*/*.npz")]
    changed = [path for path in results if not _is_unchanged(path, copy_of(path))]
    stems = {path.stem for path in changed}
    changed += [
        pdf for pdf in source.glob("*.pdf") if pdf.stem in stems or not copy_of(pdf).exists()
    ]
    for path in changed:
        copy_of(path).parent.mkdir(parents=True, exist_ok=True)
        files.write(copy_of(path), path.read_bytes())


def prune(source: Path, target: Path, shelf: str) -> None:
    """Remove from a `shelf` of `target` the samples that a run into `source` did not make again."""
    if not any((source / "samples" / shelf).glob("*.npz")):
        sys.exit(f"{source} has no samples on the shelf {shelf!r}, and all would be lost")
    for path in (target / "samples" / shelf).glob("*.npz"):
        if not (source / path.relative_to(target)).exists():
            path.unlink()


def main(out: str, *remade_shelves: str) -> None:
    """Publish `out`, prune the `remade_shelves`, and typeset the article anew if it is stale."""
    source = Path(out) / "figures"
    if not (source / "claims.csv").exists():
        sys.exit(f"{source} holds no ledger; run mrlib reproduce --out {out} first")
    for shelf in remade_shelves:
        prune(source, FIGURES, shelf)
    publish(source, FIGURES)
    pdf = FIGURES.parent / article.NAME
    if article.is_stale(pdf, FIGURES):
        article.build(FIGURES, pdf)


if __name__ == "__main__":
    main(*sys.argv[1:])
