"""What `pyproject.toml` declares, against what the source imports."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parents[1]


def plain(name):
    return re.match(r"[\w.-]+", name)[0].lower().replace("_", "-")


def test_each_package_that_is_imported_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    declared = {plain(name) for group in groups for name in group}
    imported = set()
    for path in (ROOT / "epitools").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.partition(".")[0])
    # A package that is not installed, as in the library's own environment, cannot be looked up.
    homes = packages_distributions()
    outside = (imported - sys.stdlib_module_names - {"epitools"}) & homes.keys()
    assert "numpy" in outside
    assert [name for name in outside if declared.isdisjoint(map(plain, homes[name]))] == []
