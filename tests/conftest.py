import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.startup import sitecustomize

os.environ["TQDM_DISABLE"] = "1"
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Tests run side by side, and idle threads would spin.
os.environ["PYTHONIOENCODING"] = "utf-8"  # for the output of the processes that tests start
STARTUP = str(Path(sitecustomize.__file__).parent)
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [STARTUP, os.environ.get("PYTHONPATH")]))
sitecustomize.make_room_for_calls_in(pytest.Function.runtest)
# Let glibc reuse the memory of large arrays, as `mrlib reproduce` does.
os.environ["MALLOC_MMAP_THRESHOLD_"] = str(2**25)
os.environ["MALLOC_TRIM_THRESHOLD_"] = str(2**27)
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")
