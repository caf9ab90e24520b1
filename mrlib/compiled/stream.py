"""Random numbers that are the same on every processor and in every NumPy version.

A stream is an array of one word, the counter of a SplitMix64 generator (Steele, Lea and
Flood). The distributions use only correctly rounded operations: + - * / and sqrt.
"""

import math

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.instructions import multiply_high, popcount
from mrlib.compiled.jit import kernel

INCREMENT = np.uint64(0x9E3779B97F4A7C15)
"""What SplitMix64 adds to its counter for each number: 2**64 over the golden ratio."""
_ROOT_OF_HALF = 0.7071067811865476
_ROOT_OF_E = 1.6487212707001282
_LOG_OF_TWO = 0.6931471805599453
_FEW_POINTS = 16
"""So many are cheaper to draw one by one than to bisect."""
_CAUTIOUS = 0.875
"""A step of `poisson` takes this share of the arrivals to expect, so that it seldom overshoots."""


@kernel
def mix(z: np.uint64) -> np.uint64:
    """Turn a counter into 64 random bits. The shifts and the factors are SplitMix64's."""
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel
def fill_seeds(seeds: Array, root: np.uint64, first: int) -> None:
    """Give batches `first`, `first + 1`, ... their own places in the generator's cycle."""
    for i in range(seeds.size):
        seeds[i] = mix(root + np.uint64(first + i) * INCREMENT)


@kernel
def bits(stream: Array) -> np.uint64:
    """Draw 64 random bits."""
    stream[0] += INCREMENT
    return mix(stream[0])


@kernel
def below(stream: Array, n: int) -> np.int64:
    """Draw from 0 .. n - 1. Each probability is within 2**-64 of 1/n."""
    return np.int64(multiply_high(bits(stream), np.uint64(n)))


@kernel
def as_below(random: np.uint64, n: int) -> np.uint64:
    """Do with given bits what `below` does, for n < 2**32, by 32-bit products, which vectorize."""
    half = np.uint64(32)
    low_half = np.uint64(2**32 - 1)
    bound = np.uint64(n) & low_half
    carry = ((random & low_half) * bound) >> half
    return ((random >> half) * bound + carry) >> half


@kernel
def uniform(stream: Array) -> float:
    """Draw from the open interval (0, 1): the middle of one of 2**52 equal steps."""
    return (np.int64(bits(stream) >> np.uint64(12)) + 0.5) * 2.0**-52


@kernel
def log(x: float) -> float:
    """Return ln x by the series for artanh; the C library's last bit varies by processor."""
    mantissa, exponent = math.frexp(x)
    if mantissa < _ROOT_OF_HALF:  # The series converges fastest near 1.
        mantissa *= 2
        exponent -= 1
    s = (mantissa - 1) / (mantissa + 1)
    series = 0.0
    for odd in range(23, 0, -2):  # Twelve terms reach the last bit.
        series = series * s * s + 1 / odd
    return 2 * s * series + exponent * _LOG_OF_TWO


@kernel
def normal(stream: Array) -> float:
    """Draw a standard normal variate by the polar method."""
    while True:
        u = 2 * uniform(stream) - 1
        v = 2 * uniform(stream) - 1
        square = u * u + v * v
        if square < 1:
            return u * math.sqrt(-2 * log(square) / square)


@kernel
def log_ratio(pairs: int, lead: float) -> float:
    """Return ln of C(2m, m + lead) / C(2m, m), for m >= 2048 `pairs` and a lead below m / 5.

    This is Stirling's series, expanded in lead / m so that no large terms cancel. A larger lead
    has a chance below 1e-35, and is never drawn.
    """
    square = (lead / pairs) * (lead / pairs)
    stirling_1 = 1 / (6 * pairs)  # from the term in 1/m of Stirling's series
    stirling_3 = 1 / (180.0 * pairs * pairs * pairs)  # from that in 1/m³
    series = 0.0
    for j in range(12, 0, -1):
        leading = pairs / (j * (2 * j - 1)) - 1 / (2 * j)
        term = leading + stirling_1 - (2 * j + 1) * (j + 1) * stirling_3
        series = (series + term) * square
    return -series


@kernel
def _lead(stream: Array, pairs: int) -> int:
    """Draw the heads beyond half of 2m tosses, by Kinderman and Monahan's ratio of uniforms.

    If (u, v) is uniform in the region u² < f(v / u), then v / u has the density f. Here f is the
    ratio of `log_ratio` at the nearest whole number. With M = m + 1/2 that is below
    exp(-lead² / M), so the region has |v| < sqrt(M / e) + 1/2.

    Most points need no logarithm, since 2 ln u lies between u - 1/u and u (4 - u) - 3, and the
    ratio is above exp(-lead² (1 + lead² / m²) / m).
    """
    reach = math.sqrt(pairs + 0.5) / _ROOT_OF_E + 0.5
    while True:
        u = uniform(stream)
        v = (2 * uniform(stream) - 1) * reach
        lead = np.floor(v / u + 0.5)
        share = lead / pairs
        is_surely_inside = u * (4 - u) - 3 < -lead * share * (1 + share * share)
        if is_surely_inside:
            return int(lead)
        may_be_inside = u - 1 / u < -lead * lead / (pairs + 0.5)
        if may_be_inside and 2 * log(u) < log_ratio(pairs, lead):
            return int(lead)


@kernel
def heads(stream: Array, tosses: int, most_counted: int) -> int:
    """Count the heads in tosses of a fair coin: 64 to a word, or beyond `most_counted` at once.

    `most_counted` is 4096 or more, as `log_ratio` needs.
    """
    total = 0
    if tosses > most_counted:
        total = (tosses >> 1) + _lead(stream, tosses >> 1)
        tosses &= 1
    for _ in range(tosses >> 6):
        total += popcount(bits(stream))
    last = (np.uint64(1) << np.uint64(tosses & 63)) - np.uint64(1)
    return total + popcount(bits(stream) & last)


@kernel
def gamma(stream: Array, shape: int) -> float:
    """Draw the sum of `shape` >= 1 unit exponentials, by Marsaglia and Tsang's rejection."""
    d = shape - 1 / 3
    while True:
        x = normal(stream)
        root = 1 + x / math.sqrt(9 * d)
        v = root * root * root
        if v > 0 and log(uniform(stream)) < x * x / 2 + d * (1 - v + log(v)):
            return d * v


@kernel
def binomial(stream: Array, n: int, p: float) -> int:
    """Count how many of n uniform points fall below p, bisecting at the middle point."""
    total = 0
    while n > _FEW_POINTS:
        rank = (n + 1) // 2
        lower = gamma(stream, rank)
        point = lower / (lower + gamma(stream, n + 1 - rank))
        if point < p:
            total += rank
            n -= rank
            p = (p - point) / (1 - point)
        else:
            n = rank - 1
            p = p / point
    for _ in range(n):
        total += uniform(stream) < p
    return total


@kernel
def poisson(stream: Array, mean: float) -> int:
    """Count the arrivals of a unit-rate process up to time `mean`, many at a step."""
    total = 0
    while mean > 0:
        arrivals = max(1, int(_CAUTIOUS * mean))
        wait = gamma(stream, arrivals)
        if wait > mean:
            return total + binomial(stream, arrivals - 1, mean / wait)
        total += arrivals
        mean -= wait
    return total
