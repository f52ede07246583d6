"""Ways to make the writing of files fail, and to see what it left."""

import os
from contextlib import contextmanager
from itertools import count

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits, modes or links")


def contents(folder):
    """Everything under a folder, with None for what is not a file."""
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else None
        for path in folder.rglob("*")
    }


def fail(monkeypatch, name, call, error, again=False):
    """Make a function of `os` fail at this call, counting from 1, and if `again` ever after."""
    real, calls = getattr(os, name), count(1)

    def failing(*args, **options):
        if (number := next(calls)) == call or (again and number > call):
            raise error
        return real(*args, **options)

    monkeypatch.setattr(os, name, failing)


@contextmanager
def size_limit(size):
    """Have the system cut each file short at this many bytes, as a full disk would."""
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
