import json
import re

import mrlib
from mrlib.paper.playground import RULES, Playground


def systems(own=None):
    page = Playground("square", 8, 0.5, 1, own).page
    return json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])["systems"]


def test_only_what_the_library_accepts_is_offered():
    offered = systems(mrlib.from_groups([[0, 1, 2], [1, 2, 3]], weights=[1, 2]))
    assert list(offered["ring"]["rules"]) == list(RULES)
    assert set(RULES) - set(offered["square"]["rules"]) == {"sznajd"}
    assert list(offered["own network"]["rules"]) == ["majority", "plurality", "minority 1/3"]


def test_a_system_that_is_too_large_is_left_out_and_named():
    large = mrlib.from_groups([range(2000)])
    assert "own network" not in systems(large)
    assert "does not fit" in Playground("square", 8, 0.5, 1, large).page


def test_the_labels_of_a_network_stay_out_of_the_page():
    own = mrlib.from_groups([["</script>ann", "bo", "cy"]])
    assert "ann" not in re.findall(r"\w+", Playground("square", 8, 0.5, 1, own).page)
