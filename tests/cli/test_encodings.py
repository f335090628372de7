"""Model files are read as scenario files are, and results print in any encoding."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import sstf

pytestmark = pytest.mark.slow

CASES = Path(__file__).parents[1] / "cases" / "files"
NOISE = {"inflation": {"kind": "white_noise", "sigma": 1.0}}


@pytest.mark.parametrize("name", ["model_utf16.toml", "MODEL.TOML"])
def test_a_model_file_is_read_whatever_its_encoding_or_case(name, tmp_path):
    expected = sstf.simulate(model=sstf.Model(name="m", processes=NOISE), paths=4, horizon=5)
    (tmp_path / "models").mkdir()
    shutil.copy(CASES / name, tmp_path / "models")
    (tmp_path / "SCENARIO.TOML").write_text(f'model = "models/{name}"')
    for given in ({"model": str(CASES / name)}, {"scenario": tmp_path / "SCENARIO.TOML"}):
        assert sstf.simulate(**given, paths=4, horizon=5).paths.equals(expected.paths)


def test_a_slip_in_a_model_file_is_explained_once(tmp_path):
    (tmp_path / "m.toml").write_text("horizon = 7,5")
    with pytest.raises(sstf.InputError, match=r"line 1: .* decimal point") as caught:
        sstf.Model.from_toml(tmp_path / "m.toml")
    assert str(caught.value).count("m.toml") == 1


def command(*arguments, encoding="cp1252"):
    return subprocess.run(
        [sys.executable, "-m", "sstf", *map(str, arguments)],
        env=os.environ | {"PYTHONIOENCODING": encoding},
        capture_output=True,
        encoding=encoding,
        check=False,
    )


@pytest.mark.parametrize("arguments", [["project"], ["run", "--paths", 4]])
def test_a_name_that_the_terminal_cannot_show_is_escaped(arguments):
    done = command(*arguments, CASES / "cp1252_name.toml")
    assert (done.returncode, done.stderr) == (0, "")
    assert "R\u00e9forme \\u2265 67" in done.stdout


def test_json_keeps_the_name_whole():
    done = command("run", CASES / "cp1252_name.toml", "--paths", 4, "--json")
    assert "R\u00e9forme \u2265 67" in json.dumps(json.loads(done.stdout), ensure_ascii=False)


def test_an_error_is_escaped_too():
    done = command("run", "\u2265.toml")
    assert (done.returncode, done.stderr) == (2, "error: \\u2265.toml: no such file\n")


def test_printed_toml_stays_valid(tmp_path):
    name = "\u00e9\u2265\U0001f600"
    rows = "".join(f"{2000 + n},{n * 7 % 11}\n" for n in range(20))
    (tmp_path / "h.csv").write_text(f"year,{name}\n{rows}", "utf-8")
    done = command("fit", tmp_path / "h.csv", "--kind", "white_noise", "--toml", encoding="ascii")
    assert name in str(tomllib.loads(done.stdout))
