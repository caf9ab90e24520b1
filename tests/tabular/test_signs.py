import itertools

import numpy as np
import pytest

import mrlib
from tests.readers.advice import attempt


@pytest.mark.parametrize(("absences", "doubted"), [(0, True), (1, True), (10, False)])
def test_a_label_in_nearly_every_group_is_doubted(absences, doubted):
    random = np.random.RandomState(1)
    groups = [[f"p{i}" for i in random.choice(20, 3, replace=False)] for _ in range(40)]
    for place, group in enumerate(groups[absences:]):
        group[place % 3] = "none"
    outcome = attempt(lambda: mrlib.from_groups(groups))
    assert ("'none' is in nearly every group" in str(outcome)) == doubted


@pytest.mark.parametrize("size", range(2, 7))
def test_all_groups_of_a_size_raise_no_doubt(size):
    groups = list(itertools.combinations(range(7), size))
    for form in (groups, np.array(groups)):
        assert not isinstance(attempt(lambda form=form: mrlib.from_groups(form)), str)
