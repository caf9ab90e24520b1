import os

from hypothesis import settings

os.environ["TQDM_DISABLE"] = "1"
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Tests run side by side, and idle threads would spin.
os.environ["PYTHONIOENCODING"] = "utf-8"  # for the output of the processes that tests start
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")
