"""Copy the results of `mrlib reproduce` into a checkout: `python -m mrlib.paper.publish DIR`.

Only what has really changed is copied. Another processor rounds a fit's last digits differently,
and another zlib packs the same samples differently, and neither should show in version control.
"""

import contextlib
import io
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image, ImageSequence

from mrlib import store
from mrlib.paper import FIGURES, article


def _same_table(new: Path, old: Path) -> bool:
    with contextlib.suppress(AssertionError):
        pd.testing.assert_frame_equal(pd.read_csv(new), pd.read_csv(old), rtol=1e-5, atol=1e-10)
        return True
    return False


def _same_picture(new: Path, old: Path) -> bool:
    """Allow for the shading of an edge that has moved by a hair."""
    movies = (ImageSequence.Iterator(Image.open(io.BytesIO(p.read_bytes()))) for p in (new, old))
    a, b = (np.array([np.array(frame.convert("RGB")) for frame in movie]) for movie in movies)
    return a.shape == b.shape and np.allclose(a, b, rtol=0, atol=8)


def _same_samples(new: Path, old: Path) -> bool:
    (header, columns), (old_header, old_columns) = store.read_file(new), store.read_file(old)
    close = (np.allclose(columns[k], old_columns[k], rtol=0, atol=1e-12) for k in columns)
    return header == old_header and all(close)


def _unchanged(new: Path, old: Path) -> bool:
    same = {".csv": _same_table, ".png": _same_picture, ".npz": _same_samples}[new.suffix]
    return old.exists() and (new.read_bytes() == old.read_bytes() or same(new, old))


def publish(source: Path, target: Path) -> None:
    """Update `target` from `source`. A PDF goes along with its PNG or CSV."""
    results = [*source.glob("*.csv"), *source.glob("*.png"), *source.glob("samples/*/*.npz")]
    changed = [p for p in results if not _unchanged(p, target / p.relative_to(source))]
    stems = {path.stem for path in changed}
    pdfs = source.glob("*.pdf")
    changed += [path for path in pdfs if path.stem in stems or not (target / path.name).exists()]
    for path in changed:
        (copy := target / path.relative_to(source)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)


def prune(source: Path, target: Path, shelf: str) -> None:
    """Remove the published samples of a shelf that a run from nothing did not make again."""
    if not any((source / "samples" / shelf).glob("*.npz")):
        sys.exit(f"{source} has no samples on the shelf {shelf!r}, and all would be lost")
    for path in (target / "samples" / shelf).glob("*.npz"):
        if not (source / path.relative_to(target)).exists():
            path.unlink()


def main(out: str, *remade_shelves: str) -> None:
    """Publish `out`, and typeset the article anew if what it shows has changed."""
    source, pdf = Path(out) / "figures", FIGURES.parent / article.NAME
    if not (source / "claims.csv").exists():
        sys.exit(f"{source} holds no ledger; run mrlib reproduce --out {out} first")
    for shelf in remade_shelves:
        prune(source, FIGURES, shelf)
    publish(source, FIGURES)
    if article.is_stale(pdf, FIGURES):
        article.build(FIGURES, pdf)


if __name__ == "__main__":
    main(*sys.argv[1:])
