import pytest

import sstf


@pytest.fixture(scope="session")
def scenario():
    """Four parts, the last one short, with some paths that deplete and some that do not."""
    return sstf.Scenario(paths=1600, horizon=9, seed=5)


@pytest.fixture(scope="session")
def alone(scenario):
    """The scenario's run in one process and one thread."""
    return sstf.simulate(scenario, threads=1)


@pytest.fixture(scope="session")
def assert_same():
    def check(run, expected):
        assert run.paths.equals(expected.paths)
        assert run.to_dict() == expected.to_dict()

    return check
