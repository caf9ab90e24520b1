import hashlib
import itertools

import nbformat
import numpy as np
import pandas as pd
import pytest
from scipy import interpolate, optimize, special

from mrlib.paper import exponents
from tests.oracle import DATA, ROOT


def test_the_published_predictions_are_the_registered_ones():
    text = (ROOT / "mrlib" / "paper" / "registered.csv").read_text("utf-8")
    # The digest of this file in the commit that registered it.
    assert hashlib.sha256(text.encode()).hexdigest().startswith("bea8d6ae0acbbe4c")
    keys, saved = ["lattice", "side", "start", "share"], ROOT / "figures" / "predictions.csv"
    published, planned = (t.set_index(keys) for t in (pd.read_csv(saved), exponents.registered()))
    assert list(published) == ["predicted", "measured", "error", "cut", "over"]
    assert published.predicted.to_dict() == planned.predicted.to_dict()
    assert (published.measured.dropna() < planned.cut[published.measured.dropna().index]).all()


def test_the_notebooks_field_agrees_with_an_independent_one():
    reference = pd.read_csv(DATA / "diffusing_field.csv").query("dim <= 5")
    known = {"np": np, "itertools": itertools, "family": set(reference.dim)}
    known |= {"interpolate": interpolate, "optimize": optimize, "special": special}
    for cell in nbformat.read(ROOT / "notebooks" / "12_diffusing_field.ipynb", 4).cells:
        if cell.source.startswith(("def random_waves", "def fading_crests", "def field_quantile")):
            exec(cell.source, known)
    for dim, ratio, *quantiles in reference.itertuples(index=False):
        found = [known["field_quantile"](dim, share, ratio) for share in (0.1, 0.25, 0.5)]
        assert found == pytest.approx(quantiles, rel=0.03)  # three of the reference's errors
