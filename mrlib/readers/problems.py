"""The warning of a doubtful file, under its released import path."""

from mrlib.systems.doubts import DoubtfulFileWarning as DoubtfulFileWarning
