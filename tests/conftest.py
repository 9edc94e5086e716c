"""The test processes fill the cores, so each should waste none."""

import gc
import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    gc.freeze()
    gc.set_threshold(200_000, 5, 5)
