"""Recognise configurations from which consensus is out of reach."""

from mrlib.arrays import Array
from mrlib.kernels.jit import kernel, stopped
from mrlib.kernels.literal import Moves, count_plus, members


@kernel
def is_frozen(moves: Moves, spins: Array) -> bool:
    """Tell whether no move can change any spin."""
    for move in range(moves.n_moves):
        anchor, voters, targets = members(moves, move)
        entry = moves.row[voters.size] + count_plus(spins, anchor, voters)
        for offset in targets:
            opposing = moves.to_minus if spins[anchor + offset] else moves.to_plus
            if opposing[entry] > 0 and moves.free[anchor + offset]:
                return False
    return True


@kernel
def could_win(moves: Moves, spins: Array, opinion: int, best: Array, stop: Array) -> bool:
    """Tell whether `opinion` takes every spin when it is granted every move it could win.

    A move is granted if the opinion could win it with its present supporters or fewer. By
    induction no history gives the opinion a spin outside the final `best`, so False is a
    proof, and holds from then on. True is one as well if more support never rules out winning
    a move.
    """
    dissenters = 0
    for site in range(spins.size):
        best[site] = spins[site]
        dissenters += spins[site] != opinion
    chance = moves.to_plus if opinion else moves.to_minus
    before, backwards = dissenters + 1, False
    while 0 < dissenters < before and not stopped(stop):
        # Alternate directions, or a front would cross a chain one site per pass.
        before, backwards = dissenters, not backwards
        for step in range(moves.n_moves):
            move = moves.n_moves - 1 - step if backwards else step
            anchor, voters, targets = members(moves, move)
            if count_plus(best, anchor, targets) == opinion * targets.size:
                continue
            k, granted = count_plus(best, anchor, voters), False
            for count in range(0 if opinion else k, k + 1 if opinion else voters.size + 1):
                granted |= chance[moves.row[voters.size] + count] > 0
            for offset in targets:
                if granted and moves.free[anchor + offset]:
                    dissenters -= best[anchor + offset] != opinion
                    best[anchor + offset] = opinion
    return dissenters == 0


@kernel
def find_frozen(moves: Moves, spins: Array, runs: Array, frozen: Array) -> None:
    """Mark which of `runs` are frozen."""
    for i, run in enumerate(runs):
        frozen[i] = is_frozen(moves, spins[run])


@kernel
def find_hopeless(moves: Moves, spins: Array, hopeless: Array, scratch: Array, stop: Array) -> None:
    """Mark the rows of `spins` that can reach neither consensus."""
    for run in range(spins.shape[0]):
        hopeless[run] = True
        for opinion in range(2):
            if hopeless[run] and could_win(moves, spins[run], opinion, scratch, stop):
                hopeless[run] = False
