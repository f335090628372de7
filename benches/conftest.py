import os
import time
from statistics import median

import pytest


def processor_seconds():
    """Of this process and its finished children, in every thread."""
    return sum(os.times()[:4])


@pytest.fixture
def paired(benchmark):
    """Benchmarks one piece of work, and times another before each of its rounds.

    A shared machine's speed drifts by the minute, so only neighbouring times are compared. The
    median of the other's time over the benchmark's is saved as `ratio` in the JSON, beside each
    side's processor time in all, which other work on the machine disturbs less.
    """

    def run(work, *, against, rounds, warm_up=True):
        others, others_used = [], []

        def time_other():
            started, used = time.perf_counter(), processor_seconds()
            against()
            others.append(time.perf_counter() - started)
            others_used.append(processor_seconds() - used)

        if warm_up:
            against(), work()
        used = processor_seconds()
        result = benchmark.pedantic(work, setup=time_other, rounds=rounds)
        benchmark.extra_info["processor_seconds"] = processor_seconds() - used - sum(others_used)
        benchmark.extra_info["other_processor_seconds"] = sum(others_used)
        pairs = zip(others, benchmark.stats.stats.data, strict=True)
        benchmark.extra_info["ratio"] = median(other / own for other, own in pairs)
        benchmark.extra_info["other_seconds"] = median(others)
        return result

    return run
