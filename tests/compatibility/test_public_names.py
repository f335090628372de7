import pytest

from tools.public_names import current, listed
from tools.public_results import COMMANDS, keys

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def names():
    return current()


def test_no_promised_name_is_gone(names):
    assert sorted(listed() - names) == []


def test_new_public_names_are_meant(names):
    assert sorted(names - listed()) == [], "if so, run `python -m tools.public_names`"


def test_every_command_that_prints_json_has_its_keys_listed(names):
    printing = {name.split()[1] for name in names if name.endswith(" --json")}
    assert printing == {line.split()[0] for line in COMMANDS}, "see tools/public_results.py"


def test_keys_are_nested_and_those_from_the_input_are_general():
    result = {
        "runs": {"my plan": {"di": {"cost": {"p50": 1}}, "versions": {"sstf": "1"}}},
        "rows": [{"a": 1}, {"b": None}],
        "reform": {"cola_change": {"2027": 1}},
    }
    assert set(keys(result, ("runs", "reform.**"))) == {
        "runs",
        "runs.*.di",
        "runs.*.<fund>.cost",
        "runs.*.<fund>.<measure>.p50",
        "runs.*.versions",
        "rows",
        "rows[].a",
        "rows[].b",
        "reform",
    }
