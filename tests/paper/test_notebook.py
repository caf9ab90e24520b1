import time

import pytest
from distributed import LocalCluster

import mrlib
from mrlib.paper import claims
from mrlib.paper.notebook import Notebook
from tests.oracle import CLUSTER


def test_small_systems_decide_nothing(tmp_path):
    for largest, outcomes in ((99, "??"), (100, "✓✗")):
        settings = {"output_dir": tmp_path, "sizes": {"ring": [10, largest]}}
        paper = Notebook("any", settings, judged_from={"ring": 100}, sizes=lambda _, given: given)
        paper.claims.above("true", "text", 0, 1.0)
        paper.claims.above("false", "text", 2, 1.0)
        assert "".join(claims.MARKS[row.verdict] for row in paper.claims.rows.values()) == outcomes


def test_a_notebook_leaves_no_client_behind(tmp_path):
    with LocalCluster(**CLUSTER | {"n_workers": 1}) as cluster:
        settings = {"scheduler": cluster.scheduler_address, "output_dir": tmp_path, "seed": 1}
        paper = Notebook("08_playground", settings)
        paper.simulate(mrlib.complete(9), runs=5)
        with pytest.raises(ValueError, match="density"):
            paper.simulate(mrlib.complete(9), density=2)
        deadline = time.monotonic() + 60
        while any(name.startswith("Client") for name in cluster.scheduler.clients):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        assert cluster.scheduler.n_tasks > 0


def test_a_notebook_needs_no_output_dir(tmp_path, monkeypatch):
    monkeypatch.setenv("MRLIB_OUTPUT", str(tmp_path))
    assert Notebook("mine", {}).folder == tmp_path
