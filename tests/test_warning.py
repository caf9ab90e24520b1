import networkx as nx
import pytest

import mrlib


def from_a_damaged_store(folder):
    options = {"runs": 4, "seed": 1, "store": folder}
    mrlib.simulate(mrlib.complete(11), **options)
    for path in folder.rglob("*.npz"):
        path.write_bytes(b"damaged")
    mrlib.simulate(mrlib.complete(11), **options)


def from_a_doubtful_file(folder):
    (folder / "groups.txt").write_text("Ann Bo Cy\nann Bo Di\n", "utf-8")
    mrlib.read_groups(folder / "groups.txt")


def from_unused_weights(_):
    mrlib.from_networkx(nx.karate_club_graph())


@pytest.mark.parametrize("call", [from_a_damaged_store, from_a_doubtful_file, from_unused_weights])
def test_a_warning_points_at_the_users_line(call, tmp_path):
    with pytest.warns(UserWarning) as heard:
        call(tmp_path)
    assert {warning.filename for warning in heard} == {__file__}
