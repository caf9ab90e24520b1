"""The definition of the model: one attempt at a time, with one spin to a byte.

This loop follows every variant between plus and minus. The other kernels do less, and faster.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.instructions import stopped
from mrlib.compiled.jit import helper, kernel
from mrlib.compiled.stream import (
    below,
    mix,
    uniform,
)
from mrlib.model import Model
from mrlib.model.jumps import are_frozen, jumps_of
from mrlib.samplers import stuck
from mrlib.samplers.base import Driver, Method
from mrlib.samplers.blinking import never_agree
from mrlib.samplers.independent import Ensemble, IndependentRuns, Stretch
from mrlib.samplers.moves import Moves, lay_out, members, odds_entry, redirect
from mrlib.samplers.starts import first_spins
from mrlib.samplers.urn import Urn, draw_size, filled, seat

_SEATED = 4
"""A bit that marks a spin while the groups of a complete system are being drawn."""


FLIPPED = 255
"""In the record of first opinions, a spin that has left its own."""
USUAL, MIXED, MIXED_ROUNDS, SYNCHRONOUS = range(4)


class Plan(NamedTuple):
    """How the runs go.

    Attributes:
        schedule: the kind of an attempt.
        low, high: a run ends once it has at most, or at least, so many plus spins.
        urn: for a complete system, unless the schedule is the usual one.
        before: room for one configuration, in a synchronous round.
    """

    schedule: int
    low: int
    high: int
    urn: Urn
    before: Array


@helper
def _meet(moves: Moves, move: int, spins: Array, plus: int, stream: Array) -> int:
    """Count a move's voters, decide, and turn its targets. Return the gain in `plus` spins."""
    anchor, voters, targets = members(moves, move)
    if moves.hears_all:
        entry = plus - np.int64(spins[targets[0]])
    else:
        entry = odds_entry(moves, spins, anchor, voters)
    to_plus = moves.to_plus[np.uint64(entry)]
    to_minus = moves.to_minus[np.uint64(entry)]

    is_certain = to_plus + to_minus == 1 and to_plus * to_minus == 0
    toss = 0.5 if is_certain else uniform(stream)  # A certainty takes no random number.
    if toss >= to_plus + to_minus:
        return 0
    opinion = 1 if toss < to_plus else 0

    gain = 0
    for offset in targets:
        site = np.uint64(anchor + offset)
        change = (opinion - spins[site]) * moves.free[site]
        spins[site] += change
        gain += change
    return gain


@helper
def _seat(seats: Array, spins: Array, stream: Array) -> None:
    """Fill the `seats` with distinct random sites."""
    for place in range(seats.size):
        site = np.uint64(below(stream, spins.size))
        while spins[site] & _SEATED:
            site = np.uint64(below(stream, spins.size))
        seats[place] = site
        spins[site] |= _SEATED
    for seated in seats:
        spins[np.uint64(seated)] ^= _SEATED


@helper
def _pick(moves: Moves, spins: Array, stream: Array) -> range:
    """Return the moves of one attempt."""
    if moves.mixes:
        _seat(moves.sites, spins, stream)
        return range(moves.n_moves)
    move = below(stream, moves.n_moves)
    if moves.alias.size:
        move = redirect(move, mix(stream[0]), moves.keep, moves.alias)
    return range(move, move + 1)


@helper
def _pick_mixed(moves: Moves, urn: Urn, in_rounds: bool, stream: Array) -> range:
    """Write the groups of one attempt into `moves`, whose sites are the urn's seats.

    A round forms groups until one no longer fits. The spins that are left then sit it out.
    """
    seated = draw_size(urn, stream)
    moves.start[1] = seated
    n_groups = 1
    while in_rounds:
        size = draw_size(urn, stream)
        if seated + size > urn.order.size:
            break
        seated += size
        n_groups += 1
        moves.start[n_groups] = seated
    seat(urn, seated, stream)
    return range(n_groups)


@helper
def _entry_among_all(moves: Moves, urn: Urn, site: int, before: Array, stream: Array) -> int:
    """Draw the voters of a spin in a complete system. The urn lacks the last site, not its own."""
    n_voters = draw_size(urn, stream) - 1
    seat(urn, n_voters, stream)
    plus = 0
    for other in urn.seats[:n_voters]:
        plus += before[other + (other >= site)]
    return moves.row[n_voters] + plus


@helper
def _play_round(
    moves: Moves, urn: Urn, spins: Array, plus: int, before: Array, stream: Array
) -> tuple[int, bool]:
    """Update all spins at once. Return the gain in plus spins, and whether any has changed."""
    for site in range(spins.size):
        before[site] = spins[site]
    gain = 0
    has_changed = False
    for site in range(spins.size):
        if moves.hears_all:
            entry = plus - int(before[site])
        elif urn.sizes.size:
            entry = _entry_among_all(moves, urn, site, before, stream)
        else:  # Move i is spin i with its neighbours.
            anchor, voters, _ = members(moves, site)
            entry = odds_entry(moves, before, anchor, voters)
        to_flip = moves.to_minus[entry] if before[site] else moves.to_plus[entry]
        if moves.free[site] and to_flip > 0 and uniform(stream) < to_flip:
            spins[site] ^= 1
            gain += 1 if spins[site] else -1
            has_changed = True
    return gain, has_changed


@helper
def _attempt(
    moves: Moves, plan: Plan, spins: Array, plus: int, first: Array, stream: Array
) -> tuple[int, bool]:
    """Return the gain in plus spins, and whether any has changed."""
    if plan.schedule == SYNCHRONOUS:
        outcome = _play_round(moves, plan.urn, spins, plus, plan.before, stream)
        for site in range(first.size):
            first[site] = first[site] if first[site] == spins[site] else FLIPPED
        return outcome

    if plan.schedule == USUAL:
        picked = _pick(moves, spins, stream)
    else:
        picked = _pick_mixed(moves, plan.urn, plan.schedule == MIXED_ROUNDS, stream)
    total = 0
    has_changed = False
    for move in picked:
        gain = _meet(moves, move, spins, plus, stream)
        total += gain
        has_changed |= gain != 0
        if first.size and gain:
            anchor, _, targets = members(moves, move)
            for offset in targets:
                if first[anchor + offset] != spins[anchor + offset]:
                    first[anchor + offset] = FLIPPED
    return total, has_changed


@kernel
def advance(
    moves: Moves, plan: Plan, spins: Array, first: Array, state: Ensemble, stretch: Stretch
) -> None:
    """Make the attempts of a stretch. `first` has each run's first opinions, or no columns."""
    for run in stretch.runs:
        own_spins = spins[run]
        own_first = first[run]
        stream = state.streams[run : run + 1]
        plus = state.plus[run]
        last_change = state.last_change[run]
        for attempt in range(stretch.done + 1, stretch.until + 1):
            if not plan.low < plus < plan.high or stopped(stretch.stop):
                break
            gain, has_changed = _attempt(moves, plan, own_spins, plus, own_first, stream)
            plus += gain
            last_change = attempt if has_changed else last_change
        state.plus[run] = plus
        state.last_change[run] = last_change


def _schedule(model: Model) -> int:
    if model.synchronous:
        return SYNCHRONOUS
    if not model.has_mixed_sizes:
        return USUAL
    return MIXED_ROUNDS if model.meeting.in_rounds else MIXED


def _plan(model: Model) -> Plan:
    """Make a worker's own plan. Its ends count all plus spins, zealots too."""
    schedule = _schedule(model)
    chances = model.size_chances if schedule != USUAL else {}
    n_seats = model.n_spins if schedule == MIXED_ROUNDS else max(chances, default=0)
    return Plan(
        schedule=schedule,
        low=model.ends.low + model.zealots.n_plus,
        high=model.ends.high + model.zealots.n_plus,
        urn=filled(chances, model.n_spins - model.synchronous, n_seats),
        before=np.empty(model.n_spins * model.synchronous, np.uint8),
    )


class General(Method):
    """The literal loop, which on the paper's own model gives the very runs of the plain method."""

    name = "general"
    needs = "plus and minus"
    bytes_per_spin = 24

    def applies(self) -> bool:
        """Tell whether the spins are plus and minus."""
        return not self.model.is_numbered

    def prepare(self) -> None:
        """Lay out the moves."""
        self.moves = lay_out(self.model, self.model.odds)
        self.jumps = jumps_of(self.model)

    def begin(self, seeds: Array, runs: int, stop: Array) -> Driver:
        """Draw the starting spins."""
        return SpinRuns(self, seeds, stop)


class SpinRuns(IndependentRuns):
    """Runs that keep each of their plus and minus `spins`."""

    def __init__(self, method: General, seeds: Array, stop: Array) -> None:
        model = method.model
        self.jumps = method.jumps
        self.moves = method.moves
        if model.zealots.is_scattered:  # There is one run then.
            model = model.with_places(int(seeds[0]))
            self.moves = self.moves._replace(free=model.free_mask())
        self.spins = first_spins(model, method.start, seeds)
        super().__init__(model, seeds, self.spins.sum(axis=1, dtype=np.int64), stop)
        self.first = self.spins[:, : model.n_spins * model.follows_flips].copy()
        self.plan = _plan(model)
        # The kernel writes each attempt's groups into the seats, so workers cannot share them.
        if self.plan.urn.sizes.size:
            seats = self.plan.urn.seats
            self.moves = self.moves._replace(sites=seats, start=np.zeros(len(seats) + 1, np.int64))
        elif model.is_complete:
            self.moves = self.moves._replace(sites=self.moves.sites.copy())

    def step(self, stretch: Stretch) -> None:
        """Make the attempts with the literal loop."""
        advance(self.moves, self.plan, self.spins, self.first, self.state, stretch)

    def frozen(self, runs: Array) -> Array:
        """Tell in which of `runs` no move can change a spin."""
        if self.model.is_complete:
            return are_frozen(self.model, self.jumps, self.state.plus[runs])
        frozen = np.empty(len(runs), bool)
        stuck.find_frozen(self.moves, self.spins, runs, frozen)
        return frozen

    def snapshot(self) -> Array:
        """Copy the spins, eight to a byte."""
        return np.packbits(self.spins, axis=1)

    def hopeless(self, snapshot: Array) -> Array:
        """Tell where neither opinion could win."""
        if self.model.synchronous:
            spins = np.unpackbits(snapshot, axis=1, count=self.model.n_spins).view(bool)
            return never_agree(self.model, self.moves, spins, self.stop)
        if self.model.is_complete:
            return super().hopeless(snapshot)
        # The leading opinion goes first, since it nearly always settles the question.
        plus_leads = 2 * np.bitwise_count(snapshot).sum(axis=1) > self.model.n_spins
        has_hope = np.zeros(len(snapshot), bool)
        for opinion, where in ((1, plus_leads), (0, True), (1, ~plus_leads)):
            tried = ~has_hope & where
            has_hope[tried] = stuck.could_win(self.moves, snapshot[tried], opinion, self.stop)
        return ~has_hope

    def configurations(self) -> Iterator[Array]:
        """Yield the spins of all runs."""
        yield 2 * self.spins.view(np.int8) - 1

    def unflipped(self) -> Iterator[Array]:
        """Yield which spins have never flipped."""
        yield self.first != FLIPPED
