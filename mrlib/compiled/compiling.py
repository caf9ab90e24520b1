"""Whether numba is compiling just now, in any thread."""

from numba.core import event


class _Compilations(event.Listener):
    """Counts the compilations that are under way. Loading a kernel from the cache is none."""

    under_way = 0

    def on_start(self, _: event.Event) -> None:
        self.under_way += 1

    def on_end(self, _: event.Event) -> None:
        self.under_way -= 1


_compilations = _Compilations()
event.register("numba:compile", _compilations)


def is_compiling() -> bool:
    """Tell whether a compilation is under way."""
    return _compilations.under_way > 0
