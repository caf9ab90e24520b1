"""Measurements of speed and of the error bars. They are too slow or too noisy to be tests."""
