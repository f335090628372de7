"""Whole commands, from the start of the interpreter to its exit."""

import compileall
import subprocess
import sys
from pathlib import Path

import pytest

import sstf

pytestmark = pytest.mark.long
SSTF = Path(sys.executable).with_name("sstf")


@pytest.fixture(scope="module", autouse=True)
def compiled():
    """pip compiled the libraries when it installed them; a checkout may not be compiled yet."""
    compileall.compile_dir(Path(sstf.__file__).parent, quiet=1)


def call(*line):
    return lambda: subprocess.run(line, check=True, capture_output=True)


def python(code):
    return call(sys.executable, "-c", code)


def test_process(paired):
    paired(call(SSTF, "run"), against=python("import statsmodels.tsa.api"), rounds=7)


def test_project(paired):
    libraries = python("import numpy; from pydantic import BaseModel")
    paired(call(SSTF, "project"), against=libraries, rounds=11)


def test_saving(paired, tmp_path):
    paired(call(SSTF, "run", "--out", tmp_path / "run"), against=call(SSTF, "run"), rounds=5)


def test_report(paired, tmp_path):
    call(SSTF, "run", "--out", tmp_path / "run")()
    paired(call(SSTF, "report", tmp_path / "run"), against=call(SSTF, "run"), rounds=5)
