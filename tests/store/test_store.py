import json
import zipfile

import pytest

import mrlib
from tests import oracle


def test_a_merge_keeps_the_rows_beyond_its_own(tmp_path):
    call = {"system": mrlib.ring(10), "seed": 1, "store": tmp_path}
    mrlib.simulate(runs=30, **call)
    (path,) = tmp_path.iterdir()
    header, columns = mrlib.store.samples.read_file(path)
    path.unlink()
    for first, last in ((5, 20), (20, 30)):
        piece = {name: column[first:last] for name, column in columns.items()}
        mrlib.Store(tmp_path).save(header["job"], first, piece)
    assert mrlib.simulate(runs=10, **call).reused == 5
    assert mrlib.simulate(runs=30, **call).reused == 30


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-40], lambda b: b[:600] + bytes(20) + b[620:]]
)
def test_damaged_file_is_named_and_recomputed(tmp_path, damage):
    sound = mrlib.simulate(mrlib.ring(30), seed=1, store=tmp_path)
    (path,) = tmp_path.iterdir()
    path.write_bytes(damage(content := path.read_bytes()))
    with pytest.warns(mrlib.DamagedSampleWarning, match=path.name):
        oracle.assert_same(mrlib.simulate(mrlib.ring(30), seed=1, store=tmp_path), sound)
    assert path.read_bytes() == content


def test_newer_format_is_refused_and_kept(tmp_path):
    mrlib.simulate(mrlib.ring(30), seed=1, store=tmp_path)
    (path,) = tmp_path.iterdir()
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("header.json", json.dumps({"format": 3}))
    content = path.read_bytes()
    with pytest.raises(mrlib.NewerFormatError, match=f"{path.name} is in format 3"):
        mrlib.simulate(mrlib.ring(30), seed=1, store=tmp_path)
    assert path.read_bytes() == content


def test_a_system_with_a_long_name_is_stored(tmp_path):
    system = mrlib.complete(100, dict.fromkeys(range(1, 12), 1 / 11))
    reused = [mrlib.simulate(system, runs=5, seed=1, store=tmp_path).reused for _ in range(2)]
    assert reused == [0, 5]
