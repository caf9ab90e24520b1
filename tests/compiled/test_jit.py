import os
import subprocess
import sys


def test_generic_processor_gives_the_same_numbers(tmp_path):
    code = (
        "import mrlib\n"
        "edged = mrlib.hypercubic(9, periodic=False)\n"
        "for s in mrlib.ring(3000), mrlib.hypercubic(32), mrlib.complete(99), edged:\n"
        "    print(mrlib.simulate(s, runs=300, seed=1).time.tolist())"
    )
    generic = {
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_CACHE_DIR": str(tmp_path),
    }
    here, there = (
        subprocess.check_output([sys.executable, "-c", code], env=os.environ | e)
        for e in ({}, generic)
    )
    assert here == there
