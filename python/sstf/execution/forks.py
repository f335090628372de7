"""Lets a forked child read and write files through polars.

A child inherits polars' thread pool without its threads, and so waits for ever on any work that
uses it. Results are built without such work; files are handled by a fresh interpreter.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import ParamSpec, TypeVar

import sstf
from sstf.errors import SstfError

_P = ParamSpec("_P")
_T = TypeVar("_T")


def with_live_pool(function: Callable[_P, _T], *args: _P.args, **kwargs: _P.kwargs) -> _T:
    """Call a module's function where polars' threads run: here, unless this is a forked child."""
    if os.getpid() == sstf._process:
        return function(*args, **kwargs)
    done = subprocess.run(
        [sys.executable, "-P", "-c", f"import {__name__} as forks; forks.serve()"],
        input=pickle.dumps((function, args, kwargs)),
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        capture_output=True,
        check=False,
    )
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise SstfError(f"the process that handles files for a forked child failed: {cause}")
    result: _T
    result, error = pickle.loads(done.stdout)
    if error:
        raise error
    return result


def serve() -> None:
    """Answer one call of `with_live_pool`."""
    function, args, kwargs = pickle.load(sys.stdin.buffer)
    try:
        answer = pickle.dumps((function(*args, **kwargs), None))
    except (OSError, SstfError) as error:
        answer = pickle.dumps((None, error))
    sys.stdout.buffer.write(answer)
