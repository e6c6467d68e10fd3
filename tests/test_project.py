"""Rules about the code itself."""

import ast
import doctest
import importlib
import pkgutil

import pytest

import calculators
from tests.files import ROOT

FORBIDDEN = {
    "calculators": (
        "vaplan",
        "pages",
        "streamlit",
        "plotly",
        "openpyxl",
        "pathlib",
        "os",
        "io",
        "time",
        "random",
        "secrets",
    ),
    "vaplan/tables": (
        "pages",
        "streamlit",
        "vaplan.ui",
        "vaplan.reports",
        "vaplan.plan",
        "vaplan.planning",
        "vaplan.studies",
    ),
    "vaplan/planning": ("pages", "streamlit", "vaplan.ui", "vaplan.reports", "vaplan.studies"),
    "vaplan/reports": ("pages", "streamlit", "vaplan.ui", "vaplan.studies"),
    "vaplan/studies": ("pages", "streamlit", "vaplan.ui"),
    "vaplan": ("pages", "tests", "benchmarks", "urllib", "requests", "socket", "http"),
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (f"{prefix}{alias.name}." for alias in node.names)


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_imports_run_one_way(folder):
    banned = tuple(f"{name}." for name in FORBIDDEN[folder])
    assert not [
        (path.name, name)
        for path in (ROOT / folder).rglob("*.py")
        for name in imports(path)
        if name.startswith(banned)
    ]


def test_the_docstring_examples():
    modules = pkgutil.walk_packages(calculators.__path__, "calculators.")
    results = [doctest.testmod(importlib.import_module(module.name)) for module in modules]
    assert sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)
