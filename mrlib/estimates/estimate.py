"""A value with its error and its interval."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
from scipy import special

Z_95 = float(special.ndtri(0.975))
"""The half-width of a Gaussian's 95% interval, in standard deviations."""

Numbers: TypeAlias = Any
"""A float, or an array of them. Which of the two, only the caller knows."""


class EstimateError(ValueError):
    """The runs cannot support the estimate that was asked for. The message says why."""


class TooFewFinishedError(EstimateError):
    """Too many samples are infinite, as for runs without consensus."""


def rounded(number: float, digits: int) -> str:
    """Write a number to so many decimal places, or to tens for -1. Zero gets no minus sign."""
    return f"{round(float(number), digits):z.{max(digits, 0)}f}"


def _plain(number: Numbers) -> Numbers:
    if isinstance(number, Estimate):
        raise TypeError("two estimates may be correlated; if they are not, use estimates.combine")
    if number is None:
        raise TypeError("an estimate takes arithmetic with numbers, not with None")
    return np.asarray(number, float)[()]


@dataclass(frozen=True, repr=False)
class Estimate:
    """A value with its standard error and a 95% interval: numbers, or arrays of one shape.

    It takes a format, and arithmetic with a plain number. For several independent estimates, use
    `estimates.combine`.

    Args:
        value: the estimate itself.
        error: its standard error, or NaN where the runs are too few to give one.
        interval: the lower and the upper end of its 95% interval.
        dof: the degrees of freedom behind the error.
        note: why there is no error, or a warning against a hasty reading.

    Example:
        >>> share = mrlib.Estimate.symmetric(0.5, 0.012)
        >>> 100 * share, f"{share:.0%}"
        (50.0 ± 1.2, '50% ± 1%')
    """

    value: Numbers
    error: Numbers
    interval: tuple[Numbers, Numbers]
    dof: float = math.inf
    note: str = ""
    _by_batch: Numbers = field(default=None, compare=False)
    """For the mean of an array, each batch's part in the error of each entry, on the last axis."""

    @classmethod
    def symmetric(
        cls, value: Numbers, error: Numbers, dof: float = math.inf, note: str = ""
    ) -> "Estimate":
        """Return an estimate with Student's interval, from `value`, `error`, `dof` and `note`."""
        half_width = special.stdtrit(dof, 0.975) * error
        return cls(value, error, (value - half_width, value + half_width), dof, note)

    @classmethod
    def missing(cls, note: str, value: Numbers = math.nan) -> "Estimate":
        """Return an estimate of `value` that has no error, with a `note` that says why."""
        return cls.symmetric(value, error=value * math.nan, dof=math.nan, note=note)

    def scaled(self, factor: Numbers, shift: Numbers = 0) -> "Estimate":
        """Return the estimate of `factor` times this quantity, plus `shift`."""
        ends = [factor * end + shift for end in self.interval]
        error = abs(factor) * self.error
        return replace(
            self,
            value=factor * self.value + shift,
            error=error + np.zeros(np.shape(shift)) if np.ndim(shift) else error,
            interval=(np.minimum(*ends), np.maximum(*ends)),
            _by_batch=self._parts_times(factor),
        )

    def __getitem__(self, index: Any) -> "Estimate":
        low, high = self.interval
        interval = (low[index], high[index])
        value = self.value[index]
        has_parts = self._by_batch is not None and np.ndim(value)
        parts = self._by_batch[(*np.index_exp[index], slice(None))] if has_parts else None
        return Estimate(value, self.error[index], interval, self.dof, self.note, parts)

    def _parts_times(self, factor: Numbers) -> Numbers:
        return None if self._by_batch is None else self._by_batch * np.expand_dims(factor, -1)

    def error_of_sum(self, weights: Numbers) -> float | None:
        """Return the error of a sum of the entries by `weights`, if their correlation is known."""
        return None if self._by_batch is None else float(np.linalg.norm(weights @ self._by_batch))

    def __float__(self) -> float:
        return float(self.value)

    def __add__(self, number: Numbers) -> "Estimate":
        return self.scaled(1, _plain(number))

    def __sub__(self, number: Numbers) -> "Estimate":
        return self.scaled(1, -_plain(number))

    def __rsub__(self, number: Numbers) -> "Estimate":
        return self.scaled(-1, _plain(number))

    def __mul__(self, number: Numbers) -> "Estimate":
        return self.scaled(_plain(number))

    def __truediv__(self, number: Numbers) -> "Estimate":
        return self.scaled(1 / _plain(number))

    def __rtruediv__(self, number: Numbers) -> "Estimate":
        return self**-1 * number

    def __neg__(self) -> "Estimate":
        return self.scaled(-1)

    def __pow__(self, power: Numbers) -> "Estimate":
        """Carry the error to first order. An interval that holds 0 has no such image."""
        power = _plain(power)
        low, high = self.interval
        if np.any((low <= 0) & (high >= 0)):
            raise EstimateError(f"{self} is too close to 0 for a power or a division")
        value = self.value**power
        ends = (low**power, high**power)
        return replace(
            self,
            value=value,
            error=abs(power * value / self.value) * self.error,
            interval=(np.minimum(*ends), np.maximum(*ends)),
            _by_batch=self._parts_times(power * value / self.value),
        )

    __radd__ = __add__
    __rmul__ = __mul__
    __array_priority__ = 1  # so that an array leaves `array * estimate` to us

    @property
    def entries(self) -> list["Estimate"]:
        """The parts of an estimate of an array, along its first axis."""
        return [self[i] for i in range(len(self.value))]

    @property
    def has_error(self) -> bool:
        """Whether a single value has an error that is worth writing: finite, and not zero."""
        return bool(0 < self.error < math.inf)

    @property
    def cause(self) -> str:
        """The first clause of the `note`. Details and advice follow a colon or a semicolon."""
        return re.split("[:;]", self.note)[0]

    @property
    def digits(self) -> int:
        """The decimal places that show two digits of the error, or -1 for tens and so on."""
        return 1 - math.floor(math.log10(self.error)) if self.has_error else 2

    def __format__(self, spec: str) -> str:
        if np.ndim(self.value):
            return f"[{', '.join(format(entry, spec) for entry in self.entries)}]"
        remark = f" ({self.note})" if self.note else ""
        if spec:
            return f"{self.value:{spec}} ± {self.error:{spec.replace('+', '')}}{remark}"
        if not self.has_error:
            return f"{self.value:.6g}{remark}"
        return f"{rounded(self.value, self.digits)} ± {rounded(self.error, self.digits)}{remark}"

    def __repr__(self) -> str:
        return format(self)
