"""What all kernels share: how they are compiled and cached, and their random numbers.

A kernel is a compiled loop. It takes arrays and checks nothing, and lives beside its caller.

Inside a kernel a plus spin is 1 and a minus spin is 0. Three habits recur:

- A kernel cannot allocate, so it is handed its work space. `scratch`, beside it, makes that.
- An index is cast to `np.uint64` in hot loops, which spares numba's test for a negative one.
- A random branch is mispredicted half the time, so hot loops add or mask by a 0 or 1 instead.
"""
