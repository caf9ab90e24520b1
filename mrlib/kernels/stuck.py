"""Recognise configurations from which consensus is out of reach."""

from mrlib.kernels.jit import Array, kernel
from mrlib.kernels.plain import Moves, count_sources


@kernel
def is_frozen(moves: Moves, spins: Array) -> bool:
    """Tell whether no move can change any spin."""
    for move in range(moves.row.size):
        entry = moves.row[move] + count_sources(moves, move, spins)
        for i in range(moves.target_start[move], moves.target_start[move + 1]):
            opposing = moves.to_minus if spins[moves.targets[i]] else moves.to_plus
            if opposing[entry] > 0:
                return False
    return True


@kernel
def could_win(moves: Moves, spins: Array, opinion: int, best: Array) -> bool:
    """Tell whether `opinion` takes every spin when it is granted every move it could win.

    A move is granted if the opinion could win it with its present supporters or fewer. By
    induction no history gives the opinion a spin outside the final `best`, so False is a
    proof. True is one as well if more support never rules out winning a move.
    """
    for site in range(spins.size):
        best[site] = spins[site]
    chance = moves.to_plus if opinion else moves.to_minus
    n_moves = moves.row.size
    growing, backwards = True, False
    while growing:
        # Alternate directions, or a front would cross a chain one site per pass.
        growing, backwards = False, not backwards
        for step in range(n_moves):
            move = n_moves - 1 - step if backwards else step
            k = count_sources(moves, move, best)
            size = moves.source_start[move + 1] - moves.source_start[move]
            granted = False
            for count in range(0 if opinion else k, k + 1 if opinion else size + 1):
                granted |= chance[moves.row[move] + count] > 0
            if granted:
                for i in range(moves.target_start[move], moves.target_start[move + 1]):
                    growing |= best[moves.targets[i]] != opinion
                    best[moves.targets[i]] = opinion
    dissenters = 0
    for spin in best:
        dissenters += spin != opinion
    return dissenters == 0


@kernel
def diagnose(
    moves: Moves, spins: Array, runs: Array, frozen: Array, hopeless: Array, scratch: Array
) -> None:
    """Mark which of `runs` are frozen, and which can no longer reach either consensus."""
    for i, run in enumerate(runs):
        frozen[i] = is_frozen(moves, spins[run])
        hopeless[i] = True
        for opinion in range(2):
            if hopeless[i] and could_win(moves, spins[run], opinion, scratch):
                hopeless[i] = False
