"""Winding probabilities of critical percolation on a torus, evaluated numerically."""

import numpy as np

SQUARE, RHOMBUS = 1j, np.exp(1j * np.pi / 3)
"""The second period of each torus, the first being 1."""


def winding_probability(a: int, b: int, tau: complex = SQUARE) -> float:
    """Return the chance that stripes wind (a, b) times, for coprime a and b (Pinson's formula).

    Cluster boundaries are the contour lines of a free field with coupling g = 2/3. The
    sectors in which the field gains k (a, b) round the torus have Gaussian weights, and the
    factor cos(2 pi k / 3) - (-1)**k picks out those with a winding boundary.
    """
    coupling, k = 2 / 3, np.arange(1, 40)
    nome = np.exp(2j * np.pi * tau)
    eta_squared = abs(nome) ** (1 / 12) * np.prod(np.abs(1 - nome**k)) ** 2  # Dedekind's
    weights = np.exp(-np.pi * coupling * k**2 * abs(a + b * tau) ** 2 / tau.imag)
    total = 2 * np.sum(weights * (np.cos(2 * np.pi * k / 3) - (-1.0) ** k))
    return float(np.sqrt(coupling / tau.imag) / eta_squared * total)
