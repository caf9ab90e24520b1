"""The lattices of the figures: how each is built, marked, and how long its runs are followed."""

from dataclasses import dataclass

from mrlib.systems import System, hypercubic, ring, triangular


@dataclass(frozen=True)
class Family:
    """One kind of lattice, at any size."""

    name: str
    label: str
    dim: int
    marker: str
    color: str
    patience: float
    """The cut time over L**2: a little over two medians, all that the mode and median need."""
    paper_slope: float | None = None
    """The exponent of the most probable time in the caption of the paper's Figure 3."""

    def side(self, n_spins: int) -> int:
        """Return the side that comes closest to `n_spins` sites."""
        return max(3, round(n_spins ** (1 / self.dim)))

    def system(self, n_spins: int, periodic: bool = True) -> System:
        """Build the lattice with about `n_spins` sites."""
        side = self.side(n_spins)
        if self.name == "triangular":
            return triangular(side, periodic=periodic)
        if self.dim == 1:
            return ring(side, periodic=periodic)
        return hypercubic(side, self.dim, periodic=periodic)

    def cut_time(self, n_spins: int) -> float:
        """Return a time by which the typical runs are over."""
        return 30 + self.patience * self.side(n_spins) ** 2

    @property
    def style(self) -> dict[str, str]:
        """Arguments that give a plotted series this lattice's marker, colour and name."""
        return {"marker": self.marker, "color": self.color, "label": self.label}


# The markers are those of the paper's Figure 3; the colours are Okabe and Ito's.
_FAMILIES = (
    Family("ring", "ring", 1, "o", "#0072B2", 20, paper_slope=2.06),
    Family("triangular", "triangular", 2, "^", "#D55E00", 1.1, paper_slope=1.23),
    Family("square", "square", 2, "s", "#009E73", 0.55, paper_slope=1.24),
    Family("hypercubic3", "$d = 3$", 3, "*", "#CC79A7", 0.62, paper_slope=0.72),
    Family("hypercubic4", "$d = 4$", 4, "P", "#E69F00", 0.8, paper_slope=0.56),
    Family("hypercubic5", "$d = 5$", 5, "D", "#56B4E9", 0.9),
    Family("hypercubic6", "$d = 6$", 6, "v", "#000000", 0.9),
)
LATTICES = {family.name: family for family in _FAMILIES}
PAPER_SLOPES = {family.name: family.paper_slope for family in _FAMILIES if family.paper_slope}
