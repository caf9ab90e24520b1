"""Read notebook parameters as people type them to papermill.

papermill hands over `1e4` as a float or as text, `81 401` and `[81, 401]` as text, and
`false` as text that is true. Each reader below takes any of these to one Python value.
"""

import ast
import contextlib
import os
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from IPython.core.getipython import get_ipython

from mrlib import arguments
from mrlib.arguments import near_match
from mrlib.paper.lattices import LATTICES

Reader = Callable[[str, Any], Any]
"""It takes a parameter's name and whatever was given for it, and returns the checked value."""

_NONE = ("", "none", "null")
_TRUE = ("true", "yes", "on", "1")
_FALSE = ("false", "no", "off", "0")
_TUPLE = r"\(([^()]*,[^()]*)\)"
_AMBIGUOUS_COMMA = re.compile(r"(?<![\w.,])(\d{1,3}(,\d{3})+|0,\d+)(?![\w.]|,\d)")
"""Thousands, as in 16,384, or a decimal, as in 0,5."""


def _number(name: str, value: Any) -> Any:
    if not isinstance(value, str):
        return value
    text = value.strip()
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return kind(text)
    raise ValueError(f"{name} must be a number, not {value!r}")


def whole(least: int = 0, most: float = np.inf) -> Reader:
    """Return a reader of a whole number from `least` to `most`."""
    return lambda name, value: arguments.whole(name, _number(name, value), least, most)


def real(least: float, most: float) -> Reader:
    """Return a reader of a number from `least` to `most`."""
    return lambda name, value: arguments.real(name, _number(name, value), least, most)


def _items(name: str, value: Any) -> list[Any]:
    if isinstance(value, list | tuple | range | np.ndarray):
        return list(value)
    if not isinstance(value, str):
        return [value]
    text = value.strip()
    bracketed = text[:1] + text[-1:] in ("[]", "()")
    inside = text[1:-1] if bracketed else text
    items = re.split(r"\s*[,;]\s*|\s+", inside.strip().rstrip(","))
    return [] if items == [""] else items


def several(item: Reader) -> Reader:
    """Return a reader of one `item` or a list of them, which it sorts, without repeats."""

    def read(name: str, value: Any) -> list[Any]:
        items = _items(name, value)
        if not items:
            raise ValueError(f"{name} is empty")
        return sorted({item(name, each) for each in items})

    return read


def _untupled(name: str, value: Any) -> Any:
    """papermill hands over a tuple inside a mapping as its text."""
    if isinstance(value, str) and re.fullmatch(_TUPLE, value):
        return options(name, f"{{items: {value}}}")["items"]
    return value


def options(name: str, value: Any) -> dict[str, Any]:
    """Read the `value` of the parameter `name` as a mapping, given as such or as YAML."""
    if isinstance(value, str):
        with contextlib.suppress(yaml.YAMLError):
            value = yaml.safe_load(re.sub(rf":\s*{_TUPLE}", r": [\1]", value))
    if isinstance(value, Mapping):
        return {key: _untupled(name, each) for key, each in value.items()}
    raise ValueError(f"{name} is not a mapping such as {{square: [64, 256]}} or {{header: true}}")


def per_lattice(*names: str, least: int, every: bool = False) -> Reader:
    """Return a reader of numbers of spins, from `least` on, for the lattices of these `names`.

    It takes one list for them all, or a list for each of some of them, or of `every` one.
    """
    sizes = several(whole(least))

    def possible(lattice: str, wanted: list[int]) -> list[int]:
        return sorted({LATTICES[lattice].system(size).n_spins for size in wanted})

    def read(name: str, value: Any) -> dict[str, list[int]]:
        if isinstance(value, str) and value.lstrip().startswith("{"):
            value = options(name, value)
        given = value if isinstance(value, Mapping) else dict.fromkeys(names, value)
        if not given:
            raise ValueError(f"{name} is empty")
        for key in given:
            arguments.choice(f"a lattice in {name}", key, names)
        missing = [key for key in names if key not in given]
        if every and missing:
            raise ValueError(f"{name} lacks {', '.join(missing)}; this notebook needs them all")
        return {key: possible(key, sizes(name, given[key])) for key in names if key in given}

    return read


def switch(name: str, value: Any) -> bool:
    """Read the `value` of the parameter `name` as true or false, in any usual spelling."""
    word = str(value).strip().lower()
    if word not in _TRUE + _FALSE:
        hint = near_match(word, _TRUE + _FALSE)
        raise ValueError(f"{name} must be true or false, not {value!r}.{hint}")
    return word in _TRUE


def text(name: str, value: Any) -> str:
    """Read the `value` of the parameter `name` as text. A folder called 2024 comes as a number."""
    if isinstance(value, bool) or not isinstance(value, str | int | os.PathLike):
        raise TypeError(f"{name} must be text, not {value!r}")
    return str(value).strip()


def existing_file(name: str, value: Any) -> Path:
    """Read the `value` of the parameter `name` as the path of a file that must be there."""
    path = Path(text(name, value)).expanduser()
    if not path.is_file():
        raise ValueError(f"{name} names {str(path)!r}, which is not a file in {Path.cwd()}")
    return path


def optional(reader: Reader) -> Reader:
    """Return a `reader` that also lets its parameter be left as None."""
    return lambda name, given: None if str(given).strip().lower() in _NONE else reader(name, given)


COMMON: dict[str, Reader] = {
    "seed": whole(),
    "output_dir": optional(text),
    "use_stored": switch,
    "workers": optional(whole(1)),
    "scheduler": optional(text),
}


def _injected(namespace: Mapping[str, Any]) -> set[str]:
    """Return the names that papermill set: its cell is in IPython's history of inputs."""
    cells = [cell for cell in namespace.get("In", [])[-2:] if cell.startswith("# Parameters\n")]
    nodes = (node for cell in cells for node in ast.parse(cell).body)
    names = {ast.unparse(node.targets[0]) for node in nodes if isinstance(node, ast.Assign)}
    return {name for name in names if not name.startswith("PAPERMILL_")}


def _as_typed(name: str, namespace: Mapping[str, Any]) -> str:
    """Return a parameter as text. Python makes two numbers of 16,384, so look at its cell."""
    if isinstance(namespace[name], str):
        return namespace[name]
    assignments = re.findall(rf"(?m)^{name}\s*=([^#;\n]*)", "\n".join(namespace.get("In", [])))
    return assignments[-1].strip() if assignments else ""


def _read_one(name: str, namespace: Mapping[str, Any], reader: Reader) -> Any:
    is_text = name in ("output_dir", "scheduler") or name.endswith("_file")
    if not is_text and (found := _AMBIGUOUS_COMMA.search(_as_typed(name, namespace))):
        raise ValueError(
            f"{name} is ambiguous: the comma in {found[0]} may part two numbers, or belong to one. "
            "Write one number as 16384 or 0.5, and put a space after each comma of a list"
        )
    return reader(name, namespace[name])


def _refuse_if_settings_failed(names: Iterable[str]) -> None:
    """After a mistake in their cell, the names would still have the values of the last run."""
    last = getattr(get_ipython(), "last_execution_result", None)
    if (
        last
        and not last.success
        and re.search(rf"(?m)^({'|'.join(names)})\s*=", last.info.raw_cell)
    ):
        error = last.error_before_exec or last.error_in_exec
        if not hasattr(error, "_render_traceback_"):  # That would be a refusal of our own.
            raise ValueError(f"their cell stopped with a {type(error).__name__}")


def read(namespace: dict[str, Any], readers: Mapping[str, Reader]) -> dict[str, Any]:
    """Replace the parameters in `namespace` by what their `readers` make of them; return these."""
    common = {name: reader for name, reader in COMMON.items() if name in namespace}
    readers = {**common, **readers}
    _refuse_if_settings_failed(readers)
    if unknown := _injected(namespace) - set(readers):
        name = min(unknown)
        raise ValueError(
            f"{name!r} is not a parameter of this notebook.{near_match(name, readers)} "
            f"It takes {', '.join(sorted(readers))}."
        )
    if missing := [name for name in readers if name not in namespace]:
        raise ValueError(f"{missing[0]} is not set. Run the cell with the settings first.")
    values = {name: _read_one(name, namespace, reader) for name, reader in readers.items()}
    namespace.update(values)
    return values
