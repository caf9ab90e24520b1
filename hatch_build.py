"""Pack the paper's notebooks and results, and no file that a reader has put beside them."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class PaperContents(BuildHookInterface):
    """In a wheel they go inside the package, where `mrlib reproduce` finds them."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Add each file that contents.txt names. An editable install reads them in place."""
        if version == "editable":
            return
        folder = "mrlib/paper/bundled/" if self.target_name == "wheel" else ""
        names = Path(self.root, "mrlib/paper/contents.txt").read_text("utf-8").split()
        build_data["force_include"] |= {name: folder + name for name in names}
