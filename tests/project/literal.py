"""Every variant, written out from docs/model.md. Opinions are 0, 1, 2, ..., and plus is 1."""

import itertools
import math
from collections import Counter, defaultdict
from functools import cache

import mrlib
from tests import chains


def _law(rule, votes, n_opinions):
    """Return the chance that each opinion is taken after some votes. The rest is for no change."""
    tally = Counter(votes)
    if isinstance(rule, mrlib.GroupRule):
        return dict(zip((1, 0), rule.function(tally[1], len(votes)), strict=True))
    if isinstance(rule, mrlib.QVoter | mrlib.Sznajd):
        return {votes[0]: 1} if len(tally) == 1 else {}
    winners = chains.majority(tally) if isinstance(rule, mrlib.Majority) else chains.leaders(tally)
    if getattr(rule, "tie", "") == "keep" and len(winners) > 1:
        winners = []
    losers = [opinion for opinion in range(n_opinions) if opinion not in winners] or winners
    law = defaultdict(float)
    for opinions, chance in ((winners, 1 - rule.noise), (losers, rule.noise)):
        for opinion in opinions if winners else []:
            law[opinion] += chance / len(opinions)
    return law


def _polls(rule, neighbours):
    if isinstance(rule, mrlib.Glauber):
        return [neighbours]
    if isinstance(rule, mrlib.Voter):
        return [[other] for other in neighbours]
    if rule.repeat:
        return list(itertools.product(neighbours, repeat=rule.q))
    return list(itertools.combinations(neighbours, min(rule.q, len(neighbours))))


class Process:
    """A rule on listed groups with their chances. `outcomes` lists what one attempt can do."""

    def __init__(self, groups, chances, rule, n_opinions=2, zealots=(), synchronous=False):
        self.groups = list(zip(groups, chances, strict=True))
        self.n = 1 + max(map(max, groups))
        self.rule, self.zealots = rule, zealots
        self.law = cache(lambda votes: _law(rule, votes, n_opinions))
        self.polls = None
        sizes = {len(group) for group in groups}
        if isinstance(rule, mrlib.Galam):
            self.outcomes = lambda state: self._galam(state, set(range(self.n)))
            self.time_step = 1 if len(sizes) > 1 else self.n // min(sizes) * min(sizes) / self.n
        elif isinstance(rule, mrlib.Sznajd):
            self.outcomes, self.time_step = self._sznajd, 2 / self.n
        elif isinstance(rule, mrlib.Majority | mrlib.Plurality | mrlib.GroupRule):
            self.outcomes = self._group
            self.time_step = sum(len(group) * chance for group, chance in self.groups) / self.n
        else:
            self.outcomes = self._round if synchronous else self._spin
            self.time_step = 1 if synchronous else 1 / self.n

    def with_neighbours(self, neighbours):
        if isinstance(self.rule, mrlib.Voter | mrlib.Glauber | mrlib.Poll):
            self.polls = [_polls(self.rule, near) for near in neighbours]
        return self

    def _meet(self, state, voters, targets, chance):
        law = self.law(tuple(sorted(state[i] for i in voters)))
        for opinion, share in law.items():
            yield chains.turned(state, targets, opinion, self.zealots), chance * share
        yield state, chance * max(0, round(1 - sum(law.values()), 12))

    def _group(self, state):
        for group, chance in self.groups:
            yield from self._meet(state, group, group, chance)

    def _sznajd(self, state):
        for i in range(self.n):
            left, *pair, right = ((i + j) % self.n for j in range(4))
            yield from self._meet(state, pair, [left, right], 1 / self.n)

    def _galam(self, state, left):
        by_size = defaultdict(float)
        for group, chance in self.groups:
            by_size[len(group)] += chance
        for size, chance in by_size.items():
            if size > len(left):
                yield state, chance
            for group in itertools.combinations(left, size):
                each = chance / math.comb(len(left), size)
                for after, share in self._meet(state, group, group, each):
                    later = self._galam(after, left - set(group)) if share else []
                    yield from ((last, share * rest) for last, rest in later)

    def _answers(self, state, site):
        law = defaultdict(float)
        for poll in self.polls[site]:
            for after, chance in self._meet(state, poll, [site], 1 / len(self.polls[site])):
                law[after[site]] += chance
        return [(opinion, chance) for opinion, chance in law.items() if chance]

    def _spin(self, state):
        for site in range(self.n):
            for opinion, chance in self._answers(state, site):
                yield chains.turned(state, [site], opinion), chance / self.n

    def _round(self, state):
        for answers in itertools.product(*(self._answers(state, i) for i in range(self.n))):
            after, chances = zip(*answers, strict=True)
            yield after, math.prod(chances)

    def at(self, time, start):
        """Return the law of the spins, together with those that have ever flipped."""
        law = {(start, frozenset()): 1.0}
        outcomes = cache(lambda state: list(self.outcomes(state)))
        for _ in range(int(time / self.time_step + 1e-9)):
            before, law = law, defaultdict(float)
            for (state, flipped), chance in before.items():
                for after, share in outcomes(state):
                    changed = {i for i in range(self.n) if after[i] != state[i]}
                    law[after, flipped | changed] += chance * share
        return law
