"""From the argument `observables` of `trace` to functions by name."""

from collections.abc import Iterable, Mapping

from mrlib.arguments import choice
from mrlib.observables import NAMED, Observable
from mrlib.observables.measures import Measure, Shares, is_built_in

Observables = str | Observable | Iterable[str | Observable] | Mapping[str, str | Observable] | None

_TAKEN_NAMES = ("run", "batch", "time", "configurations")
_FOR_MANY_OPINIONS = ("shares", "wall_density", "persistence")


def _name_of(observable: object) -> object:
    if isinstance(observable, Measure):
        return observable.name
    function = getattr(observable, "func", observable)  # It may be a partial one.
    return (
        getattr(function, "__name__", type(function).__name__) if callable(function) else function
    )


def _named(observables: Observables) -> list[tuple[object, object]]:
    if isinstance(observables, Mapping):
        return list(observables.items())
    is_several = isinstance(observables, Iterable) and not isinstance(observables, str)
    listed = list(observables) if is_several else [observables]  # type: ignore[arg-type]
    return [(_name_of(each), each) for each in listed]


def _function(observable: object, n_opinions: int | None) -> Observable:
    known = NAMED | {"shares": Shares(n_opinions or 0)}
    function = (
        observable if callable(observable) else known[choice("observables", observable, known)]
    )
    is_ours = isinstance(function, Measure) or function in NAMED.values()
    name = _name_of(function)
    if n_opinions is None and isinstance(function, Shares):
        raise ValueError("observables: shares goes with counts= or opinions=; use magnetization")
    if n_opinions and is_ours and name not in _FOR_MANY_OPINIONS:
        others = ", ".join(_FOR_MANY_OPINIONS)
        raise ValueError(f"observables: {name} does not go with counts= or opinions=; use {others}")
    return function


def as_functions(
    observables: Observables, n_opinions: int | None, *, are_stored: bool
) -> dict[str, Observable]:
    """Check `observables`. By default they are the magnetization, or the shares of `n_opinions`."""
    if observables is None:
        observables = "shares" if n_opinions else "magnetization"
    functions: dict[str, Observable] = {}
    for name, observable in _named(observables):
        function = _function(observable, n_opinions)
        if not isinstance(name, str):
            raise TypeError(f"observables must map names to functions, not {name!r}: {function!r}")
        if name in _TAKEN_NAMES or functions.get(name, function) != function:
            raise ValueError(f"observables cannot use the name {name!r}, which is taken")
        is_known = NAMED.get(name) is function or (
            is_built_in(function) and _name_of(function) == name
        )
        if are_stored and not is_known:
            raise ValueError(
                "store takes observables by name only, or a plain Correlation, "
                "since one of your own may change"
            )
        functions[name] = function
    return functions
