"""What a build tells its jobs through the environment."""

import os
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def exported(name: str, value: str) -> Iterator[None]:
    """Set a variable of the environment for the processes that start within the block."""
    before = os.environ.get(name)
    os.environ[name] = value
    try:
        yield
    finally:
        if before is None:
            del os.environ[name]
        else:
            os.environ[name] = before
