"""How a run ended. These codes are part of the storage format."""

PLUS, MINUS, CUT, FROZEN, DEADLOCKED = 1, -1, 0, 2, 3
