"""The attempts of `literal.advance`, with the very same random numbers, but several times faster.

The literal loop waits for memory and for mispredicted branches. A stream is a counter, so here
the moves of a whole chunk are drawn and fetched first, and an update never branches on a spin.

An uncertain outcome spends the stream's next number, which is then no pick. We cannot know
ahead which numbers those are, so every number is played as a pick. A spent one is not *live*:
it changes nothing and takes no time.

Once nearly all groups are unanimous, a branch that skips them is well predicted, and pays.
Nothing changes after consensus, so it is enough to look for it between chunks.
"""

from typing import Any, NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.kernels.alias import redirect
from mrlib.kernels.jit import kernel, opaque, stopped, touch
from mrlib.kernels.literal import Ensemble, Moves
from mrlib.kernels.stream import INCREMENT, as_below, mix

CHUNK = 128
_CALM = CHUNK // 5
"""With fewer changes and tosses than this in one chunk, the next skips the unanimous ones."""
_BLOCK, _LONGEST_UNROLLED = 8, 16
_CACHED_SPINS = 2**21


class Form(NamedTuple):
    """What the kernel is compiled for. Each field is a number, given as the length of a tuple.

    Lists of the `usual` size get unrolled code, and if the table is `ragged` the others are read
    in blocks, unless they are `padded` to that size. A rule `tosses` if some outcome is uncertain,
    `keeps` if it may change nothing, and `skips` if it is certain to leave a unanimous list alone.
    """

    listeners: tuple[int, ...]
    usual: tuple[int, ...]
    ragged: tuple[int, ...]
    padded: tuple[int, ...]
    stencil: tuple[int, ...]
    shift: tuple[int, ...]
    tosses: tuple[int, ...]
    keeps: tuple[int, ...]
    skips: tuple[int, ...]
    zealots: tuple[int, ...]


class Chunk(NamedTuple):
    """The stream's next numbers, and the move that each would pick."""

    numbers: Array
    picks: Array


def scratch() -> Chunk:
    """Allocate the work space of one thread. The last pick's toss is one number more."""
    return Chunk(np.zeros(CHUNK + 8, np.uint64), np.zeros(CHUNK, np.uint64))


def _pad(moves: Moves, length: int) -> Moves:
    """Fill each list up with its last member. `start` then only tells the true sizes."""
    entries = np.minimum(moves.start[:-1, None] + np.arange(length), moves.start[1:, None] - 1)
    return moves._replace(sites=moves.sites[entries].ravel())


def specialize(moves: Moves, uses: Array) -> tuple[Moves, Array, Form]:
    """Describe `moves` to the kernel. `uses` counts the moves that share each stored list.

    The array has a row for each entry of the odds: the bounds below which a toss gives plus and
    either opinion, and whether it is spent. `uniform` is below p just if its bits are below these.
    """
    to_either = moves.to_plus + moves.to_minus
    uncertain = (to_either != 1) | (moves.to_plus * moves.to_minus != 0)
    bounds = np.ceil(np.array([moves.to_plus, to_either]) * 2.0**52 - 0.5)
    outcomes = np.column_stack([*bounds, uncertain]).astype(np.int64).ravel()
    share = np.bincount(np.diff(moves.start), uses) / moves.n_moves
    usual, voters = int(share.argmax()), np.flatnonzero(share) - moves.listeners
    # A stencil has few rows to pad, and an open boundary then costs no mispredicted branch.
    padded = moves.shape.size > 0 and len(voters) > 1
    if padded:
        usual = len(share) - 1
        moves = _pad(moves, usual)
    elif share[usual] < 0.7 or usual > _LONGEST_UNROLLED:
        usual = 0
    unanimous = [moves.row[voters], moves.row[voters] + voters]
    numbers = {
        "listeners": moves.listeners,
        "usual": usual,
        "ragged": share[usual] < 1,
        "padded": padded,
        "stencil": moves.shape.size > 0,
        "shift": moves.shift,
        "tosses": uncertain.any(),
        "keeps": (to_either != 1).any(),
        "skips": moves.lasts and not uncertain[unanimous].any(),
        "zealots": not moves.free.all(),
    }
    form = Form(**{name: (0,) * int(number) for name, number in numbers.items()})
    return moves, outcomes, form


@kernel
def _draw(moves: Moves, form: Form, counter: np.uint64, chunk: Chunk) -> None:
    for step in range(chunk.numbers.size):
        counter += INCREMENT
        chunk.numbers[step] = mix(counter)
    for step in range(chunk.picks.size):
        chunk.picks[step] = as_below(chunk.numbers[step], moves.n_moves)
    if moves.alias.size:
        for step in range(CHUNK):
            slot = np.int64(chunk.picks[step])
            chunk.picks[step] = redirect(slot, chunk.numbers[step], moves.keep, moves.alias)
    if not len(form.stencil):
        for step in range(CHUNK):
            pick = chunk.picks[step]
            first = moves.start[pick] if len(form.ragged) else np.int64(pick) * len(form.usual)
            touch(moves.sites, first)


@kernel
def _size(moves: Moves, stored: np.int64) -> int:
    return moves.start[np.uint64(stored + 1)] - moves.start[np.uint64(stored)]


@kernel
def _site(moves: Moves, place: tuple[Any, Any, int], member: int) -> np.uint64:
    """Find a member of the list at `place`. Past the list's end, repeat its last member."""
    anchor, first, size = place
    return np.uint64(anchor + moves.sites[np.uint64(first + min(member, size - 1))])


@kernel
def _fetch_spins(moves: Moves, form: Form, spins: Array, chunk: Chunk) -> None:
    """Ask the cache for the spins of a chunk's moves on a lattice, whose lists are all usual."""
    usual = len(form.usual)
    for step in range(CHUNK):
        touch(moves.shape, np.int64(chunk.picks[step]))
    for step in range(CHUNK):
        pick = chunk.picks[step]
        place = np.int64(pick) >> len(form.shift), np.int64(moves.shape[pick]) * usual, usual
        for member in range(usual):
            touch(spins, np.int64(_site(moves, place, member)))


@kernel
def _attempt(
    moves: Moves,
    outcomes: Array,
    form: Form,
    spins: Array,
    place: tuple[Any, Any, int],
    padding: int,
    block: int,
    toss: int,
    live: int,
    calm: bool,
) -> tuple[int, int]:
    """Update the list at `place`. Return the gain in plus spins, and whether `toss` was spent."""
    length, listeners, votes = place[2], len(form.listeners), 0
    for base in range(listeners, length, block):
        for i in range(block):
            # Left alone, the compiler would gather the spins into a vector, at twice the cost.
            votes += opaque(spins[_site(moves, place, base + i)] * (base + i < length))
    total = votes
    for i in range(listeners):
        total += spins[_site(moves, place, i)]
    if calm and np.uint64(total - 1) >= np.uint64(length - 1):  # The total is 0 or `length`.
        return 0, 0
    size = length - padding
    votes -= padding * spins[_site(moves, place, length - 1)]

    entry = 3 * (votes + (moves.row[np.uint64(size - listeners)] if len(form.ragged) else 0))
    opinion, acts, spends = toss < outcomes[np.uint64(entry)], 1, 0
    if len(form.tosses):
        acts, spends = live, live & outcomes[np.uint64(entry + 2)]
    if len(form.keeps):
        acts &= toss < outcomes[np.uint64(entry + 1)]

    if not listeners and not len(form.zealots):
        for base in range(0, length, block):
            for i in range(block):
                site = _site(moves, place, base + i)
                spins[site] = spins[site] & (acts ^ 1) | opinion & acts
        return (size * opinion - votes) * acts, spends
    gain = 0
    for i in range(listeners or length):
        site = _site(moves, place, i)
        change = (opinion - spins[site]) * (acts & moves.free[site] if len(form.zealots) else acts)
        spins[site] += change
        gain += change
    return gain, spends


@kernel
def _play(
    moves: Moves, outcomes: Array, form: Form, spins: Array, chunk: Chunk, steps: int, calm: bool
) -> tuple[int, int, int, int, int]:
    """Play `steps` numbers.

    Return the attempts made, the numbers used, the gain in plus spins, the last attempt that
    changed a spin or 0, and the number of attempts that did.
    """
    tables, usual = (moves, outcomes, form, spins), len(form.usual)
    voters = max(usual - len(form.listeners), 1)
    attempts = gained = last = changes = spent = 0
    for step in range(steps):
        anchor, stored = np.int64(0), np.int64(chunk.picks[step])
        if len(form.stencil):
            anchor, stored = stored >> len(form.shift), np.int64(moves.shape[np.uint64(stored)])
        first, size, padding = stored * usual, usual, 0
        if len(form.padded):
            padding = usual - _size(moves, stored)
        elif len(form.ragged):
            first, size = moves.start[np.uint64(stored)], _size(moves, stored)
        # A rule that never tosses has bounds of 0 and 2**52 only, so any toss will do.
        toss = np.int64(chunk.numbers[step + 1] >> np.uint64(12)) if len(form.tosses) else 0
        live = spent ^ 1
        turn = toss, live, calm
        if usual and size == usual:
            gain, spent = _attempt(*tables, (anchor, first, usual), padding, voters, *turn)
        else:
            gain, spent = _attempt(*tables, (anchor, first, size), 0, _BLOCK, *turn)
        attempts, gained, changes = attempts + live, gained + gain, changes + (gain != 0)
        last = attempts if gain else last
    return attempts, steps + spent, gained, last, changes


@kernel
def advance(
    moves: Moves,
    outcomes: Array,
    form: Form,
    spins: Array,
    state: Ensemble,
    runs: Array,
    done: int,
    until: int,
    stop: Array,
    chunk: Chunk,
) -> None:
    """Make attempts `done + 1` to `until` in each of `runs`, with the tables of `specialize`."""
    all_usual = len(form.padded) or not len(form.ragged)
    for run in runs:
        tables, attempt, calm = (moves, outcomes, form, spins[run], chunk), done, False
        while attempt < until and not stopped(stop):
            if moves.lasts and not 0 < state.plus[run] < spins.shape[1]:
                break
            _draw(moves, form, state.streams[run], chunk)
            if len(form.stencil) and all_usual and spins.shape[1] > _CACHED_SPINS:
                _fetch_spins(moves, form, spins[run], chunk)
            steps = min(CHUNK, until - attempt)
            # Two calls with a constant, so that each becomes a loop of its own.
            played = _play(*tables, steps, True) if calm else _play(*tables, steps, False)
            attempts, used, gained, last, changes = played
            if last:
                state.last_change[run] = attempt + last
            state.streams[run] += np.uint64(used) * INCREMENT
            state.plus[run] += gained
            attempt += attempts
            calm = len(form.skips) > 0 and changes + used - attempts < _CALM
