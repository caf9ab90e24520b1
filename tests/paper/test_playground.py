import io
import re

import pytest
from PIL import Image

import mrlib
from mrlib.paper.playground import LATTICE_NAMES, RULES, Playground


def colors(png):
    return {color for _, color in Image.open(io.BytesIO(png)).convert("RGB").getcolors(10**6)}


def test_the_undrawn_part_of_a_ring_is_neither_opinion():
    assert len(colors(Playground("ring", 16, 0.5, seed=1).picture.value)) == 3


@pytest.mark.parametrize("lattice", [*LATTICE_NAMES, "own network"])
@pytest.mark.parametrize("rule", RULES)
def test_every_setting_plays_or_says_why_not(lattice, rule):
    playground = Playground(lattice, 8, 0.5, 1, mrlib.from_groups(mrlib.ring(12).groups))
    playground.rule.value, before = rule, playground.picture.value
    for frame in range(1, 6):
        playground.play.value = frame
    if rule == "sznajd" and lattice != "ring":
        assert (
            "needs a ring" in playground.status.value and len(colors(playground.picture.value)) == 1
        )
    else:
        assert playground.picture.value != before and not playground.status.value.startswith(
            "t = 0.0"
        )


def test_noise_keeps_the_playground_going():
    playground = Playground("square", 8, 1.0, seed=1)
    assert "has won" in playground.status.value
    playground.noise.value = 0.2
    for frame in range(1, 30):
        playground.play.value = frame
    assert re.fullmatch(r"t = 5\d\.\d, m = .0\.\d+", playground.status.value)


def test_many_opinions_play_until_one_has_won():
    playground = Playground("square", 8, 0.5, seed=1)
    playground.rule.value = "plurality"
    playground.opinions.value = 5
    assert "5 opinions left" in playground.status.value and playground.density.disabled
    playground.speed.value = 32
    for _ in range(200):
        playground.step()
    assert "has won" in playground.status.value and "largest camp" in playground.chart.value
    playground.rule.value = "glauber"
    assert playground.status.value.startswith("Cannot run")
