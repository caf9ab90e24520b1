import json
import re
import zipfile

import numpy
import pandas as pd
import pytest

import mrlib
from tests.oracle import ROOT
from tests.releases.variants import CALLS, KARATE, OLD_DEFAULTS, PINNED, REPEATED, call

DIGESTS = json.loads((PINNED / "numbers.json").read_text("utf-8"))


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with zipfile.ZipFile(PINNED / "samples.zip") as archive:
        archive.extractall(folder)
    return folder


def check_as_released(name, system, options, store):
    assert call(name, system, options)[0] == DIGESTS[name]
    digest, stored = call(name, system, options | {"store": store})
    assert digest == DIGESTS[name]
    assert stored.reused == len(stored.batch)


@pytest.mark.parametrize("name", CALLS)
def test_each_variant_gives_and_finds_the_released_numbers(name, store):
    check_as_released(name, *CALLS[name], store)


def test_a_result_is_saved_as_it_was_released(tmp_path):
    name = "simulate opinions karate"
    call(name, *CALLS[name])[1].to_csv(tmp_path / "runs.csv")
    new, old = (folder / "runs.csv" for folder in (tmp_path, PINNED))
    pd.testing.assert_frame_equal(pd.read_csv(new), pd.read_csv(old))
    new, old = (folder / "runs.csv.json" for folder in (tmp_path, PINNED))
    assert json.loads(new.read_bytes()) == json.loads(old.read_bytes())


class GlauberInGroups(mrlib.Glauber):
    meeting = mrlib.Voter.meeting


def old_places(*arguments):
    """Call the function of this name in the changelog."""
    changelog = (ROOT / "CHANGELOG.md").read_text("utf-8")
    names = {"numpy": numpy}
    exec(re.search(r"def old_places.*?(?=```)", changelog, re.DOTALL)[0], names)
    return names["old_places"](*arguments)


UPGRADES = {
    "ring": {"method": "sliced"},
    "thin box": {"method": "sliced"},
    "share": {"zealots": old_places(mrlib.ring(40), 5, 0.1)},
    "shares": {"zealots": old_places(KARATE, 5, 0.1, 0.05)},
    "glauber": {"rule": GlauberInGroups()},
    "glauber mixed": {"rule": GlauberInGroups()},
    "ties": {"rule": mrlib.Majority(tie="keep")},
    "repeats": {"system": REPEATED.unweighted()},
    "repeats opinions": {"system": REPEATED.unweighted()},
}
"""What the changelog says to change in each call."""


@pytest.mark.parametrize("name", OLD_DEFAULTS)
def test_samples_of_an_old_default_open_as_the_changelog_says(name, store):
    system, options = OLD_DEFAULTS[name]
    changed = {"system": system} | options | UPGRADES[name]
    check_as_released(name, changed.pop("system"), changed, store)
