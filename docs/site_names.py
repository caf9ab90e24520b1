"""Link the library's names, wherever the text has them, to the reference."""

from docutils import nodes
from sphinx.application import Sphinx

_NO_PLACE_FOR_A_LINK = (nodes.reference, nodes.title)


def link_names(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Link `simulate`, `mrlib.simulate` and `simulate(system)` alike."""
    documented = app.env.get_domain("py").objects  # type: ignore[attr-defined]
    for code in list(doctree.findall(nodes.literal)):
        name = "mrlib." + code.astext().partition("(")[0].removeprefix("mrlib.")
        entry = documented.get(name)
        if not entry or entry.objtype == "module" or isinstance(code.parent, _NO_PLACE_FOR_A_LINK):
            continue
        address = f"../{entry.docname}.html#{entry.node_id}"
        code.replace_self(nodes.reference("", "", code.deepcopy(), refuri=address))


def setup(app: Sphinx) -> None:
    """Register the step above."""
    app.connect("doctree-resolved", link_names)
