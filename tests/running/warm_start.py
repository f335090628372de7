"""Starts the interpreters of `sstf.base.forks` sooner, for a test that needs many of them.

Most of a start goes on importing libraries. A server imports them once, and forks for each call.
It runs no query and never imports sstf, so every call still meets both as new.
"""

import gc
import importlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import traceback

LIBRARIES = (
    "altair",
    "numpy",
    "openpyxl",
    "pluggy",
    "polars",
    "pydantic.main",
    "rich.table",
    "scipy.signal",
    "scipy.stats",
    "statsmodels.tsa.api",
    "xlsxwriter",
)


def install():
    """From now on, have the server answer this process's hand-overs."""
    line = [sys.executable, "-P", __file__]
    server = subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    cold = subprocess.run

    def run(line, **options):
        if not str(line[-1]).endswith("forks.serve()"):
            return cold(line, **options)
        pickle.dump((line[-1], options["input"], options["env"]["PYTHONPATH"]), server.stdin)
        server.stdin.flush()
        return subprocess.CompletedProcess(line, *pickle.load(server.stdout))

    subprocess.run = run


def answer(code, given, search_path):
    """The exit status, output and errors of a child that runs the code."""
    with tempfile.TemporaryDirectory() as folder:
        streams = [os.open(f"{folder}/{n}", os.O_RDWR | os.O_CREAT) for n in range(3)]
        os.pwrite(streams[0], given, 0)
        if not os.fork():
            signal.alarm(60)
            for number, stream in enumerate(streams):
                os.dup2(stream, number)
            sys.path[:0] = search_path.split(os.pathsep)
            try:
                exec(code, {})
                sys.stdout.flush()
                os._exit(0)
            finally:
                traceback.print_exc()
                os._exit(1)
        status = os.waitstatus_to_exitcode(os.wait()[1])
        written = [os.pread(stream, os.fstat(stream).st_size, 0) for stream in streams[1:]]
        for stream in streams:
            os.close(stream)
    return status, *written


if __name__ == "__main__":
    for library in LIBRARIES:
        importlib.import_module(library)
    assert "sstf" not in sys.modules
    gc.freeze()
    with os.fdopen(os.dup(0), "rb") as requests, os.fdopen(os.dup(1), "wb") as answers:
        while requests.peek(1):
            pickle.dump(answer(*pickle.load(requests)), answers)
            answers.flush()
