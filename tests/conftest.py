"""The book is built once, however many workers share the tests."""

import os
from pathlib import Path

import pytest
from filelock import FileLock

from epitools.cli import main


@pytest.fixture(scope="session")
def common(tmp_path_factory):
    """A folder that all of pytest-xdist's workers see."""
    own = tmp_path_factory.getbasetemp()
    return own.parent if "PYTEST_XDIST_WORKER" in os.environ else own


@pytest.fixture(scope="session")
def site(request, common):
    """The folder of the rendered book. Tests must not change it."""
    if given := request.config.getoption("--site"):
        return Path(given).resolve()
    directory = common / "site"
    with FileLock(common / "site.lock"):
        if not directory.exists():
            assert main(["build", str(directory)]) == 0
    return directory
