"""Compiled loops: arrays in, arrays out, nothing validated. Private to mrlib.

Inside a kernel a plus spin is 1 and a minus spin is 0.
"""
