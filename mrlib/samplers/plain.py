"""The attempts of `literal.advance`, with the very same random numbers, but several times faster.

The literal loop waits for memory and for mispredicted branches. A stream is a counter, so here
the moves of a whole chunk are drawn and fetched first, and an update never branches on a spin.

An uncertain outcome spends the stream's next number, which is then no pick. We cannot know
ahead which numbers those are, so every number is played as a pick. A spent one is not *live*:
it changes nothing and takes no time. Among long lists it is cheaper to branch past it.

Once nearly all groups are unanimous, a branch that skips them is well predicted, and pays.
Nothing changes after consensus, so it is enough to look for it between chunks.

The `len` of a `Constant` is fixed in the compiled code, so a test on it costs nothing.
"""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.instructions import opaque, stopped, touch
from mrlib.compiled.jit import helper, kernel
from mrlib.compiled.stream import (
    INCREMENT,
    as_below,
    mix,
)
from mrlib.samplers.base import Driver
from mrlib.samplers.independent import Ensemble, Stretch
from mrlib.samplers.literal import General, SpinRuns
from mrlib.samplers.moves import Moves, redirect
from mrlib.samplers.tuning import (
    EITHER_BOUND,
    PLUS_BOUND,
    SPENDS,
    TOSS_BITS,
    Lists,
    Outcomes,
    can_skip,
    lists_of,
    outcomes_of,
)

CHUNK = 128
_CALM = CHUNK // 5
"""With fewer changes and tosses than this in one chunk, the next skips the unanimous ones."""
_CACHED_SPINS = 2**21
"""A larger lattice leaves the cache, and its spins are fetched ahead too."""


class Chunk(NamedTuple):
    """A stretch of a stream's numbers, and the move that each would pick."""

    numbers: Array
    picks: Array


class Place(NamedTuple):
    """A list's anchor site, its first entry, its voters, and their seats with the padding."""

    anchor: np.int64
    first: np.int64
    voters: int
    seats: int


class Played(NamedTuple):
    """What a chunk did. `last_change` counts its attempts from 1, and is 0 if there was none."""

    attempts: int
    numbers_used: int
    gain: int
    last_change: int
    changes: int


def scratch() -> Chunk:
    """Make room for a chunk. Its last step looks one further, and vectors come in eights."""
    return Chunk(numbers=np.zeros(CHUNK + 8, np.uint64), picks=np.zeros(CHUNK + 8, np.uint64))


@helper
def locate(lists: Lists, pick: np.uint64) -> Place:
    """Find a move's list."""
    block = len(lists.block)
    anchor = np.int64(0)
    stored = pick
    if len(lists.stencil):
        anchor = np.int64(pick) >> len(lists.shift)
        stored = np.uint64(lists.shape[pick])
    voters = lists.spans[stored, 1] if len(lists.ragged) else block
    if len(lists.long):
        blocks = np.uint64(max(voters, 1) + block - 1) // np.uint64(block)
        return Place(anchor, lists.spans[stored, 0], voters, int(np.int64(blocks)) * block)
    return Place(anchor, np.int64(stored) * (len(lists.listeners) + block), voters, block)


@helper
def site_of(lists: Lists, place: Place, member: int) -> np.uint64:
    """Return the site of one member of a list."""
    return np.uint64(place.anchor + lists.sites[np.uint64(place.first + member)])


@helper
def draw(moves: Moves, counter: np.uint64, chunk: Chunk) -> None:
    """Draw a chunk's numbers from a stream's `counter` on, and the moves that they pick."""
    for step in range(chunk.numbers.size):
        counter += INCREMENT
        number = mix(counter)
        chunk.numbers[step] = number
        chunk.picks[step] = as_below(number, moves.n_moves)
    if moves.alias.size:
        for step in range(chunk.picks.size):
            slot = np.int64(chunk.picks[step])
            chunk.picks[step] = redirect(slot, chunk.numbers[step], moves.keep, moves.alias)


@helper
def fetch(lists: Lists, spins: Array, picks: Array) -> None:
    """Ask the cache for the lists of a chunk's moves, or for their spins on a large lattice."""
    if not len(lists.stencil):
        for step in range(picks.size):
            touch(lists.sites, locate(lists, picks[step]).first)
    elif spins.size > _CACHED_SPINS:
        for step in range(picks.size):
            touch(lists.shape, np.int64(picks[step]))
        for step in range(picks.size):
            place = locate(lists, picks[step])
            for member in range(len(lists.listeners) + len(lists.block)):
                touch(spins, np.int64(site_of(lists, place, member)))


@helper
def _count(lists: Lists, spins: Array, place: Place) -> int:
    """Count the plus spins in the voters' seats, padding and all."""
    listeners = len(lists.listeners)
    votes = 0
    for base in range(listeners, listeners + place.seats, len(lists.block)):
        for i in range(len(lists.block)):
            # Left alone, the compiler would gather the spins into a vector, at twice the cost.
            votes += opaque(spins[site_of(lists, place, base + i)])
    return votes


@helper
def _is_unanimous(lists: Lists, spins: Array, place: Place, votes: int) -> np.bool_:
    """Tell whether all agree, listeners included, if `votes` of the seats are plus."""
    plus = votes
    for i in range(len(lists.listeners)):
        plus += int(spins[site_of(lists, place, i)])
    everybody = len(lists.listeners) + place.seats
    return np.uint64(plus - 1) >= np.uint64(everybody - 1)  # 0 wraps round, so one test does both.


@helper
def _turn_all(lists: Lists, spins: Array, place: Place, opinion: int, acts: int) -> None:
    """Give all of a list `opinion` if `acts` is 1, and leave them if it is 0."""
    for base in range(0, place.seats, len(lists.block)):
        for i in range(len(lists.block)):
            site = site_of(lists, place, base + i)
            spins[site] = (spins[site] & (acts ^ 1)) | (opinion & acts)


@helper
def _turn_each(
    lists: Lists, rule: Outcomes, spins: Array, place: Place, opinion: int, acts: int
) -> int:
    """Do so for its listeners alone, or for its free spins. Return the gain in plus spins."""
    gain = 0
    for i in range(len(lists.listeners) or place.seats):
        site = site_of(lists, place, i)
        turns = acts & rule.free[site] if len(rule.zealots) else acts
        change = (opinion - spins[site]) * turns
        spins[site] += change
        gain += change
    return gain


@helper
def _attempt(
    lists: Lists, rule: Outcomes, spins: Array, place: Place, votes: int, toss: np.int64, live: int
) -> tuple[int, int]:
    """Act on the `votes` of a list. Return the gain in plus spins, and whether `toss` was spent."""
    last_member = site_of(lists, place, len(lists.listeners) + place.seats - 1)
    votes -= (place.seats - place.voters) * spins[last_member]  # The padding has no vote.

    row = rule.row[np.uint64(place.voters)] if len(lists.ragged) else 0
    entry = 3 * (row + votes)
    opinion = toss < rule.bounds[np.uint64(entry + PLUS_BOUND)]
    acts = 1
    spends = 0
    if len(rule.tosses):
        acts = live
        spends = live & rule.bounds[np.uint64(entry + SPENDS)]
    if len(rule.keeps):
        acts &= toss < rule.bounds[np.uint64(entry + EITHER_BOUND)]

    if len(lists.listeners) or len(rule.zealots):
        return _turn_each(lists, rule, spins, place, opinion, acts), spends
    _turn_all(lists, spins, place, opinion, acts)
    return (place.voters * opinion - votes) * acts, spends


@helper
def _play(
    lists: Lists, rule: Outcomes, spins: Array, chunk: Chunk, steps: int, calm: np.bool_
) -> Played:
    """Play the first `steps` numbers of a chunk."""
    attempts = total_gain = last_change = changes = spent = 0
    next_pick = chunk.picks[0]
    for step in range(steps):
        pick = next_pick
        next_pick = chunk.picks[step + 1]  # So it is at hand after a mispredicted branch.
        if len(lists.long) and spent:
            spent = 0
            continue
        live = spent ^ 1
        attempts += live
        spent = 0
        place = locate(lists, pick)
        votes = _count(lists, spins, place)
        if calm and _is_unanimous(lists, spins, place, votes):
            continue
        toss = np.int64(0)  # A rule that never tosses has only the lowest and the highest bound.
        if len(rule.tosses):
            toss = np.int64(chunk.numbers[step + 1] >> np.uint64(64 - TOSS_BITS))
        gain, spent = _attempt(lists, rule, spins, place, votes, toss, live)
        total_gain += gain
        changes += gain != 0
        last_change = attempts if gain else last_change
    return Played(attempts, steps + spent, total_gain, last_change, changes)


@kernel
def advance(
    moves: Moves,
    lists: Lists,
    rule: Outcomes,
    skips: bool,
    chunk: Chunk,
    spins: Array,
    state: Ensemble,
    stretch: Stretch,
) -> None:
    """Make the attempts of a stretch, as `literal.advance` would.

    If it `skips`, it may pass over unanimous lists.
    """
    for run in stretch.runs:
        own_spins = spins[run]
        done = stretch.done
        calm = False
        while done < stretch.until and not stopped(stretch.stop):
            if moves.lasts and not 0 < state.plus[run] < own_spins.size:
                break
            draw(moves, state.streams[run], chunk)
            fetch(lists, own_spins, chunk.picks)
            steps = min(CHUNK, stretch.until - done)
            # Two calls with a constant, so that each becomes a loop of its own. The constants are
            # NumPy's, since numba would compile `_play` once for each of Python's.
            if calm:
                played = _play(lists, rule, own_spins, chunk, steps, np.True_)
            else:
                played = _play(lists, rule, own_spins, chunk, steps, np.False_)
            if played.last_change:
                state.last_change[run] = done + played.last_change
            state.streams[run] += np.uint64(played.numbers_used) * INCREMENT
            state.plus[run] += played.gain
            done += played.attempts
            tosses = played.numbers_used - played.attempts
            calm = skips and played.changes + tosses < _CALM


class Plain(General):
    """The look-ahead kernel. A complete system has nothing to fetch, and takes the literal loop."""

    name = "plain"
    needs = "plus and minus, and none of until=, synchronous=True, mixed sizes and persistence"
    bytes_per_spin = 8

    def applies(self) -> bool:
        """Tell whether runs go to consensus, one meeting at a time."""
        return self.model.is_usual and not self.model.bounds

    def prepare(self) -> None:
        """Lay out the moves, and tune them."""
        super().prepare()
        if not self.model.is_complete:
            self.lists = lists_of(self.moves)
            self.outcomes = outcomes_of(self.moves)
            self.skips = can_skip(self.moves)

    def begin(self, seeds: Array, runs: int, stop: Array) -> Driver:
        """Draw the starting spins."""
        kind = SpinRuns if self.model.is_complete else _LookAheadRuns
        return kind(self, seeds, stop)


class _LookAheadRuns(SpinRuns):
    def __init__(self, method: Plain, seeds: Array, stop: Array) -> None:
        super().__init__(method, seeds, stop)
        self.lists = method.lists
        self.outcomes = method.outcomes._replace(free=self.moves.free)
        self.skips = method.skips

    def step(self, stretch: Stretch) -> None:
        tables = (self.moves, self.lists, self.outcomes, self.skips)
        advance(*tables, scratch(), self.spins, self.state, stretch)
