"""Lead from the site to the code: to its repository if GitHub builds it, or else to an archive."""

import os
from pathlib import Path

from gallery import ROOT
from hatchling.builders.sdist import SdistBuilder
from sphinx.application import Sphinx

PLACE = "<!-- The ways to the code go here. -->"
ARCHIVE = "mrlib-source.tar.gz"
REPOSITORY = os.environ.get("GITHUB_REPOSITORY")


def ways_to_the_code(repository: str | None) -> str:
    """Write the paragraph for a `repository` on GitHub, or for none."""
    if not repository:
        link = f'<a href="../{ARCHIVE}" download>Download the source</a>'
        return f"{link}, unpack it, and run `make lab` in its folder."
    binder = f"https://mybinder.org/v2/gh/{repository}/HEAD?labpath=notebooks/00_overview.ipynb"
    return (
        f"The code is in [its repository](https://github.com/{repository}). "
        f"You can also [run the notebooks on Binder]({binder}), with nothing to install."
    )


def insert_ways(app: Sphinx, page: str, source: list[str]) -> None:
    """Fill the place that a page has kept for them."""
    source[0] = source[0].replace(PLACE, ways_to_the_code(REPOSITORY))


def pack_source(app: Sphinx, error: Exception | None) -> None:
    """Put the source distribution beside the pages."""
    if not REPOSITORY and not error:
        (packed,) = SdistBuilder(str(ROOT)).build(directory=str(app.outdir))
        Path(packed).replace(Path(app.outdir) / ARCHIVE)


def setup(app: Sphinx) -> None:
    """Register the steps above."""
    app.connect("source-read", insert_ways)
    app.connect("build-finished", pack_source)
