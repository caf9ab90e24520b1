"""Follow what a refusal advises."""

import re

import mrlib


def advice(refusal):
    """Return each call that a message offers, by the case in which it applies."""
    return dict(re.findall(r"^If (.*):\n  `(.*)`$", str(refusal), re.MULTILINE))


def attempt(call, table=None):
    """Return the system that some code gives, or else the message of its refusal."""
    try:
        return eval(call, {"mrlib": mrlib, "table": table})
    except ValueError as refusal:
        return str(refusal)


def followed(source, *answers, **options):
    """Read a source, and at each refusal take the one offer whose case has the next answer."""
    try:
        found = mrlib.read_groups(source, **options)
    except ValueError as refusal:
        found = str(refusal)
    for answer in answers:
        assert isinstance(found, str), f"it did not ask about {answer!r}"
        calls = [call for case, call in advice(found).items() if answer in case]
        assert len(calls) == 1, found
        found = attempt(calls[0], source)
    return found
