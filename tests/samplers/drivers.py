"""Plain runs whose state a test can reach into."""

import numpy as np

from mrlib.compiled.instructions import stop_flag
from mrlib.model.starts import make_start
from mrlib.samplers.plain import Plain


def begin(model, runs, density=0.5, independent=False):
    method = Plain(model, make_start(model, density=density, independent=independent))
    method.prepare()
    return method.begin(np.arange(runs, dtype=np.uint64), runs, stop_flag())
