"""How a run ended. These codes are part of the storage format."""

PLUS, MINUS, CUT, FROZEN, DEADLOCKED = 1, -1, 0, 2, 3
STUCK = FROZEN, DEADLOCKED
"""Such a run would not agree however long it went on."""
