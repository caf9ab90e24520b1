import json
from collections import defaultdict

import numpy as np
import pytest

import mrlib
from mrlib import samplers as methods
from mrlib.compiled.instructions import stop_flag
from mrlib.model import Model, Start, make_start
from mrlib.model.rules import NAMED
from mrlib.observables.measures import Configurations
from mrlib.observables.tracing import as_functions
from mrlib.running.jobs import EndJob, TraceJob
from mrlib.store import keys, samples
from tests.oracle import FIGURES, build


def stored_samples():
    """Sort the published samples by kernel, rule, lattice and what was measured."""
    kinds = defaultdict(list)
    for path in sorted(FIGURES.rglob("*.npz")):
        header, _ = samples.read_file(path, rows=0)
        job = header["job"]
        if job["system"].startswith("listed") or isinstance(job["start"], str):
            continue  # The header holds only a digest of these.
        system = build(job["system"])
        kind = (
            job["method"],
            job.get("layout", job.get("rule")),
            "open" * ("periodic=False" in job["system"]),
            job["system"].split("(")[0],
            len(system.shape),
            *job.get("observables", []),
        )
        kinds["-".join(map(str, kind))].append((system.n_spins, path))
    return {kind: sorted(found)[len(found) // 3][1] for kind, found in kinds.items()}


STORED = stored_samples()
LONG_HISTORY = 2 * 10**7  # attempts


def process_of(key):
    """Make the model and the start again, from a job's key."""
    if "opinions" in key:
        noisy = mrlib.Glauber(noise=key.get("noise", 0))
        rule = {0: "majority", 1: "plurality", 5: noisy}[key["rule"]]
        model = Model(build(key["system"]), rule, opinions=key["opinions"])
        return model, make_start(model, counts=key["start"])
    noises = np.arange(50) / 200
    rules = [
        *NAMED.values(),
        *(f(noise=q) for f in (mrlib.Majority, mrlib.Glauber) for q in noises),
    ]
    models = (
        Model(build(key["system"]), rule, None)
        for rule in rules
        if rule.meeting.name == key["layout"]
    )
    sure, n_drawn, chance = key["start"]
    start = Start([build(key["system"]).n_spins - sure - n_drawn, sure], n_drawn, chance)
    return next(m for m in models if keys.of_process(m, start)["odds"] == key["odds"]), start


def observables_of(key):
    measured = [name for name in key["observables"] if name != "configurations"]
    observables = as_functions(measured, key.get("opinions"), are_stored=True)
    if "configurations" in key["observables"]:
        observables["configurations"] = Configurations()
    return observables


def early_frames(attempts):
    """Choose the first frame and a later one, in which any wrong attempt before it would show."""
    later = np.searchsorted(attempts, LONG_HISTORY, "right") - 1
    return [0, later] if later > 0 else [0]


@pytest.mark.parametrize("path", STORED.values(), ids=STORED)
def test_stored_samples_are_what_the_kernels_give(path):
    header, columns = samples.read_file(path)
    key = header["job"]
    method = methods.choose(key["method"], *process_of(key))
    method.prepare()
    common = method, key["seed"]
    if "limit" in key:
        job = EndJob(*common, limit=key["limit"])
    else:
        observables = observables_of(key)
        job = TraceJob(*common, observables, attempts=key["attempts"], average=key["average"])
    assert json.loads(json.dumps(job.identity)) == key
    rows = 1 if key.get("average") else min(header["rows"][1], max(job.batch_rows, 16))
    if max(key.get("attempts", [0])) > LONG_HISTORY:  # Replay only its start.
        frames = early_frames(key["attempts"])
        early = [key["attempts"][frame] for frame in frames]
        job = TraceJob(*common, observables, attempts=early, average=key["average"])
        columns = {name: columns[name][:, frames] for name in observables}
        assert early[-1] > 0
    for name, values in job.compute(0, rows, stop_flag()).items():
        stored = columns.get(name, np.zeros(rows))  # "plus" is left out where it is all 0.
        np.testing.assert_allclose(values, stored[:rows], rtol=0, atol=1e-12)


def test_every_kernel_has_stored_samples():
    assert {kind.split("-")[0] for kind in STORED} == {
        "plain",
        "counts",
        "walls",
        "sliced",
        "opinions",
    }
