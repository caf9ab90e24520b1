"""Catch a reader's complaint, so that a test can look into it."""

import warnings

import mrlib


def attempt(call, as_text=True):
    """Return a call's result, or else its complaint."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", mrlib.DoubtfulFileWarning)
        try:
            return call()
        except (ValueError, TypeError, mrlib.DoubtfulFileWarning) as complaint:
            return str(complaint) if as_text else complaint
