import errno
import tracemalloc
import zipfile

import numpy as np
import pytest

import mrlib


@pytest.mark.parametrize(
    "fault", [MemoryError(), OSError(errno.EIO, "Input/output error")], ids=repr
)
def test_a_passing_fault_does_not_condemn_a_sound_file(fault, tmp_path, monkeypatch):
    call = {"system": mrlib.ring(30), "seed": 1, "store": tmp_path}
    mrlib.simulate(**call)

    def fail(*_):
        raise fault

    with monkeypatch.context() as patch, pytest.raises(type(fault), match="left as it is"):
        patch.setattr(zipfile.ZipExtFile, "read", fail)
        mrlib.simulate(**call)
    assert mrlib.simulate(**call).reused == 2000


@pytest.mark.filterwarnings("ignore::mrlib.DamagedSampleWarning")
def test_no_flipped_byte_crashes_or_changes_a_result(tmp_path):
    call = {"system": mrlib.ring(30), "runs": 40, "seed": 1, "store": tmp_path}
    sound = mrlib.simulate(**call).time
    (path,) = tmp_path.iterdir()
    content = path.read_bytes()
    for place in range(0, len(content), 3):
        path.write_bytes(content[:place] + bytes([content[place] ^ 0x8D]) + content[place + 1 :])
        assert np.array_equal(mrlib.simulate(**call | {"runs": 9}).time, sound[:9])


def test_a_few_runs_of_a_large_file_take_little_memory(tmp_path):
    call = {"system": mrlib.hypercubic(100), "times": [0] * 10, "seed": 1, "store": tmp_path}
    whole = mrlib.trace(runs=1000, density=0.001, **call)
    tracemalloc.start()
    try:
        two = mrlib.trace(runs=2, density=0.001, **call)
        assert tracemalloc.get_traced_memory()[1] < whole.configurations.nbytes / 10
    finally:
        tracemalloc.stop()
    assert two.reused == 2 and np.array_equal(two.configurations, whole.configurations[:2])
