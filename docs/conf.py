"""Settings for `make html`: the saved notebooks and this manual as one offline site."""

import sys
from pathlib import Path

from mrlib.paper import contents

sys.path.insert(0, str(Path(__file__).parent))

project = html_title = "Majority rule"
root_doc = "docs/index"
include_patterns = ["docs/*.md", "figures/README.md"]
include_patterns += [f"notebooks/{path.name}" for path in contents("notebooks/*")]
# Without this, Sphinx would look through every file of these folders.
exclude_patterns = [".*", "build", "node_modules", "output"]
extensions = [
    "myst_nb",
    "sphinx-mathjax-offline",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "site_downloads",
    "site_evidence",
    "site_names",
    "site_reference",
    "site_source",
    "site_tables",
]
html_theme = "furo"
html_show_copyright = False
html_copy_source = False
html_show_search_summary = False  # It would fetch each page, which a browser forbids on disk.
html_static_path = ["static"]
html_css_files = ["notebooks.css"]
templates_path = ["templates"]
html_additional_pages = {"index": "index.html"}

default_role = "literal"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_numpy_docstring = False
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
smartquotes = False  # It would turn the spins "---" into a dash.
