"""Count the votes of one meeting among any number of opinions, and decide it."""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.jit import helper
from mrlib.compiled.stream import INCREMENT, as_below, mix
from mrlib.model import Model
from mrlib.model.rules import ByVote
from mrlib.samplers.tuning import Constant, constant

NOBODY = 255
"""No opinion has prevailed."""


class Ballot(NamedTuple):
    """A rule as a kernel reads it, with room to count votes.

    Attributes:
        row, prevails: if v voters give their leaders m votes each, they decide if
            `prevails[row[v] + m, 0]` for one leader, and if `prevails[row[v] + m, 1]` for several.
        polled, repeat: the neighbours that a spin asks, or 0 for all; and whether it may repeat.
        noise, noisy: the chance that an opinion which does not lead is taken instead, and whether
            that is above 0.
        tally, votes: work space. The tally is zero between two counts.
    """

    row: Array
    prevails: Array
    polled: int
    repeat: bool
    noise: float
    noisy: Constant
    tally: Array
    votes: Array


def ballot_of(model: Model, rule: ByVote) -> Ballot:
    """Tabulate a `rule` for each number of votes that a `model` can have."""
    polled, repeat = rule.poll or (0, False)
    sizes = np.unique([polled, *model.odds])
    most = np.concatenate([np.arange(size + 1) for size in sizes])
    prevails = rule.prevails(most[:, None], np.array([1, 2]), sizes.repeat(sizes + 1)[:, None])
    row = np.zeros(sizes.max() + 1, np.int64)
    row[sizes] = np.flatnonzero(most == 0)
    return Ballot(
        row=row,
        prevails=np.broadcast_to(prevails, (len(most), 2)).copy(),
        polled=polled,
        repeat=bool(repeat),
        noise=float(rule.noise),
        noisy=constant(rule.noise > 0),
        tally=np.zeros(len(model.names), np.int64),
        votes=np.zeros(sizes.max() + polled + 1, np.uint8),
    )


@helper
def is_noisy(ballot: Ballot, random: np.uint64) -> bool:
    """Tell whether noise overturns the decision that goes with this `random` number."""
    if not len(ballot.noisy):
        return False
    return bool(np.int64(mix(random - INCREMENT) >> np.uint64(11)) * 2.0**-53 < ballot.noise)


@helper
def _dissent(tally: Array, most: int, n_leaders: int, random: np.uint64) -> int:
    """Draw an opinion that does not lead, or any if all do."""
    while True:
        random += INCREMENT
        opinion = np.int64(as_below(mix(random), tally.size))
        if tally[opinion] != most or n_leaders == tally.size:
            return int(opinion)


@helper
def decide(ballot: Ballot, n_votes: int, random: np.uint64) -> int:
    """Return the opinion that prevails among the first votes, or `NOBODY`."""
    tally = ballot.tally
    most = 0
    n_leaders = 0
    leader = NOBODY
    for i in range(n_votes):
        vote = ballot.votes[i]
        count = tally[vote] + 1
        tally[vote] = count
        n_leaders = 1 if count > most else n_leaders + (count == most)
        leader = vote if count > most else leader
        most = max(most, count)
    entry = np.uint64(ballot.row[n_votes] + most)
    if not ballot.prevails[entry, int(n_leaders > 1)]:
        leader = NOBODY
    elif is_noisy(ballot, random):
        leader = _dissent(tally, most, n_leaders, random)
    elif n_leaders > 1:  # Each leader has equally many votes, so draw one of those.
        ticket = np.int64(as_below(random, n_leaders * most))
        for i in range(n_votes):
            if tally[ballot.votes[i]] == most:
                leader = ballot.votes[i] if ticket == 0 else leader
                ticket -= 1
    for i in range(n_votes):
        tally[ballot.votes[i]] = 0
    return leader


@helper
def decide_among_all(ballot: Ballot, counts: Array, own: int, random: np.uint64) -> int:
    """Decide for a spin of its `own` opinion that hears all others, whose `counts` are known."""
    tally = ballot.tally
    most = 0
    n_leaders = 0
    for opinion in range(tally.size):
        count = counts[opinion] - (opinion == own)
        tally[opinion] = count
        n_leaders = 1 if count > most else n_leaders + (count == most)
        most = max(most, count)
    leader = NOBODY
    if is_noisy(ballot, random):
        leader = _dissent(tally, most, n_leaders, random)
    else:
        ticket = np.int64(as_below(random, n_leaders))
        for opinion in range(tally.size):
            if tally[opinion] == most:
                leader = opinion if ticket == 0 else leader
                ticket -= 1
    tally[:] = 0
    return leader


@helper
def decide_by_poll(ballot: Ballot, n_votes: int, number: np.uint64) -> int:
    """Ask some of the first votes, or all if the rule has no poll, and decide."""
    votes = ballot.votes
    counter = number
    if ballot.repeat:
        for i in range(ballot.polled):
            counter += INCREMENT
            votes[n_votes + i] = votes[as_below(mix(counter), n_votes)]
        for i in range(ballot.polled):
            votes[i] = votes[n_votes + i]
        n_votes = ballot.polled
    elif 0 < ballot.polled < n_votes:
        for i in range(ballot.polled):
            counter += INCREMENT
            other = i + np.int64(as_below(mix(counter), n_votes - i))
            votes[i], votes[other] = votes[other], votes[i]
        n_votes = ballot.polled
    return decide(ballot, n_votes, mix(number))


@helper
def could_convert(ballot: Ballot, n_votes: int, own: int) -> bool:
    """Tell whether an opinion other than its `own` could lead a spin's poll of the first votes."""
    asked = 1 if ballot.repeat else min(ballot.polled or n_votes, n_votes)
    tally = ballot.tally
    best = 0
    for vote in ballot.votes[:n_votes]:
        tally[vote] += 1
        best = max(best, tally[vote]) if vote != own else best
    seats = 0  # that can be filled without passing the best rival
    for vote in ballot.votes[:n_votes]:
        seats += min(tally[vote], best)
        tally[vote] = 0
    return best > 0 and seats >= asked
