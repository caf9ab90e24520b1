import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mrlib.samplers.lanes import repack


@given(
    st.sets(st.integers(0, 511), min_size=1, max_size=256)
    | st.sampled_from([range(60, 316), range(200)])
)
def test_repacking_keeps_the_chosen_lanes(lanes):
    lanes = np.array(sorted(lanes))
    words = np.random.PCG64(1).random_raw((300, 8))
    packed = repack(words, lanes, width=4)
    before, after = (np.unpackbits(w.view(np.uint8), 1, bitorder="little") for w in (words, packed))
    assert np.array_equal(after[:, : len(lanes)], before[:, lanes])
    assert not after[:, len(lanes) :].any()
