"""Mend what Sphinx makes of our docstrings."""

from docutils import nodes
from sphinx.application import Sphinx

_BEFORE_NAPOLEON = 100


def declare_no_type(
    app: Sphinx, kind: str, name: str, thing: object, options: object, lines: list[str]
) -> None:
    """Give each property an empty type, or napoleon would take any words before a colon for one."""
    if kind == "property" and lines:
        lines[0] = f": {lines[0]}"


def set_off_arguments(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Put a colon after each argument's name. Without smart quotes, Sphinx leaves two hyphens."""
    for field in doctree.findall(nodes.field_body):
        for text in list(field.findall(nodes.Text)):
            if text == " -- ":
                text.parent.replace(text, nodes.Text(": "))


def setup(app: Sphinx) -> None:
    """Register the steps above."""
    app.connect("autodoc-process-docstring", declare_no_type, priority=_BEFORE_NAPOLEON)
    app.connect("doctree-resolved", set_off_arguments)
