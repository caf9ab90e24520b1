"""How a run ends. These codes are part of the storage format, so they never change."""

PLUS = 1
"""All spins agree on plus, or on one of many opinions."""
MINUS = -1
"""All spins agree on minus."""
CUT = 0
"""The run is still going, or was when its time was up."""
FROZEN = 2
"""No attempt can change a spin."""
DEADLOCKED = 3
"""Spins still change, but provably never all agree."""
LOW = -4
"""The count of plus spins has fallen to its lower bound."""
HIGH = 4
"""It has risen to its upper bound."""

BOUNDS = (LOW, HIGH)
STUCK = (FROZEN, DEADLOCKED)
"""Such a run would not agree however long it went on."""
