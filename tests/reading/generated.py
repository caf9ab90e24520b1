"""Random tables whose truth is known: `python -m tests.reading.generated` prints how they fare."""

import random
import string
import tempfile
from collections import Counter
from itertools import accumulate
from pathlib import Path

import mrlib
from tests.reading.advice import advice, attempt

SHAPES = ("even", "hubs", "unequal", "unequal hubs", "few large", "grown")
EXTRAS = {
    "fraction": lambda draw, _: f"{draw.uniform(0.1, 9):.2f}",
    "count": lambda draw, _: draw.randint(1, 5),
    "duration": lambda draw, _: draw.randint(1, 300),
    "index": lambda _, row: row,
    "time": lambda _, row: 20 * (row // 2),
    "year": lambda draw, _: draw.randint(1990, 2020),
    "date": lambda draw, _: f"2020-{draw.randint(1, 12):02}-{draw.randint(1, 28):02}",
    "constant": lambda *_: 1,
    "relation": lambda draw, _: draw.choice(["binds", "blocks"]),
    "title": lambda _, row: f"paper{row}",
    "note": lambda draw, row: draw.choice(["met", "called"]) if row % 5 == 2 else "",
    "free note": lambda draw, row: word(draw) if row % 2 else "",
}


def word(draw):
    return "".join(draw.choices(string.ascii_lowercase, k=6))


def groups_of(draw, shape):
    """Draw groups in which a spin has three to twelve seats on average."""
    n_spins = draw.choice([12, 20, 40, 100, 300])
    if shape == "grown":  # Each newcomer links to two others, in proportion to their links.
        pairs = [[0, 1], [0, 2], [1, 2]]
        for new in range(3, n_spins):
            pairs += [[old, new] for old in {draw.choice(draw.choice(pairs)) for _ in range(2)}]
        return pairs
    sizes = {"unequal": [2, 3, 4, 5], "few large": [2] * 16 + [3] * 8 + [4] * 4 + [5, 5, 6, 8]}
    sizes = sizes.get(shape.removesuffix(" hubs"), [draw.choice([2, 3, 4])])
    weights = [1 / (rank + 1) if "hubs" in shape else 1 for rank in range(n_spins)]
    running_sums = list(accumulate(weights))
    groups, seats = [], n_spins * draw.choice([3, 6, 12])
    while seats > 0:
        group, size = {}, draw.choice(sizes)
        while len(group) < size:
            group[draw.choices(range(n_spins), cum_weights=running_sums)[0]] = None
        groups.append(list(group))
        seats -= size
    return [sorted(group) for group in groups] if draw.random() < 0.5 else groups


def labelled(draw, groups):
    spins = range(max(map(max, groups)) + 1)
    labels = draw.choice(
        [
            [str(spin) for spin in spins],
            [str(spin + 1) for spin in spins],
            [str(number) for number in draw.sample(range(1000, 9999), len(spins))],
            [f"p{spin}" for spin in spins],
            [word(draw) for _ in spins],
        ]
    )
    return [[labels[spin] for spin in group] for group in groups]


def table(seed, clean):
    """Return what was drawn, the text, the options that a user would give, and the true groups."""
    draw = random.Random(seed)
    shape = draw.choice(SHAPES)
    groups = labelled(draw, groups_of(draw, shape))
    rows = [list(group) for group in groups]
    extras = [] if clean else draw.sample(sorted(EXTRAS), draw.choice([1, 1, 2]))
    for extra in extras:
        place = 99 if "note" in extra else draw.choice([0, 1, 99, 99])
        for number, row in enumerate(rows):
            row.insert(place, str(EXTRAS[extra](draw, number)))
    options = {}
    if draw.random() < 0.3:  # Its names give nothing away.
        rows.insert(0, [f"Col {letter}" for letter in "ABCDEFGHIJ"[: max(map(len, rows))]])
        options = {"header": True} if clean or draw.random() < 0.8 else {}
    mark = draw.choice(",;\t")
    return (shape, *extras), "\n".join(map(mark.join, rows)), options, groups


def is_right(system, groups):
    read = [sorted(system.labels[site] for site in group) for group in system.groups]
    return read == list(map(sorted, groups))


def is_in_the_blind_spot(seed):
    """Tell whether a person could take the table for a clean one.

    A word that ends some rows of words, of unequal length, may as well be a member's name. And
    durations are spread like the numbers of 300 members, if those stand in no order.
    """
    (_, *extras), _, _, groups = table(seed, clean=False)
    labels = {label for group in groups for label in group}
    is_ragged = len(set(map(len, groups))) > 1
    notes_among_names = groups[0][0].isalpha() and is_ragged and "note" in " ".join(extras)
    numbers_among_numbers = extras == ["duration"] and len(labels) > 200 and min(labels) < "10"
    return notes_among_names or numbers_among_numbers


def outcome(seed, clean, folder):
    """Say "right", "misread" or "asked"; or "misled" if its advice drops the wrong column."""
    _, text, options, groups = table(seed, clean)
    path = folder / "groups.txt"
    path.write_text(text, "utf-8")
    try:
        return "right" if is_right(mrlib.read_groups(path, **options), groups) else "misread"
    except ValueError as refusal:
        offers = advice(refusal)
    drops = [call for case, call in offers.items() if case.endswith("is to be left out")]
    if len(drops) != 1 or clean:
        return "asked"
    found = attempt(drops[0])
    return "asked" if isinstance(found, str) or is_right(found, groups) else "misled"


if __name__ == "__main__":
    SEEDS = range(6 * 10**6, 6 * 10**6 + 2000)
    with tempfile.TemporaryDirectory() as name:
        print("clean", Counter(outcome(seed, True, Path(name)) for seed in SEEDS))
        for blind in (False, True):
            seeds = (seed for seed in SEEDS if is_in_the_blind_spot(seed) == blind)
            tally = Counter(outcome(seed, False, Path(name)) for seed in seeds)
            print("like clean ones" if blind else "other extra columns", tally)
