"""Plain runs whose state a test can reach into."""

import numpy as np

from mrlib.kernels.instructions import stop_flag
from mrlib.methods.plain import Plain
from mrlib.process.starts import make_start


def begin(model, runs, density=0.5, independent=False):
    method = Plain(model, make_start(model, density, None, None, independent))
    method.prepare()
    return method.begin(np.arange(runs, dtype=np.uint64), runs, stop_flag())
