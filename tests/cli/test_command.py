import json
import subprocess
import sys

import pytest
import typer.main

import sstf
from sstf.cli import common
from sstf.cli.app import app


def test_project_prints_json(command):
    result = json.loads(command("project", "--alternative", "high-cost", "--json").stdout)
    assert result == sstf.project(alternative="high-cost").to_dict()
    assert isinstance(result["oasi"]["depletion_year"], int)
    assert {"year", "population", "cost_rate", "income_rate"} <= result["annual"].keys()
    assert {len(values) for values in result["annual"].values()} == {75}


def test_run_prints_json_and_its_flags_beat_the_file(command, tmp_path):
    (tmp_path / "plan.toml").write_text("paths = 7\nseed = 5")
    done = command("run", tmp_path / "plan.toml", "--paths", 200, "--threads", 1, "--json")
    result = json.loads(done.stdout)
    assert result == sstf.simulate(name="plan", paths=200, seed=5).to_dict()
    for fund in ("oasi", "di", "oasdi"):
        for measure in result[fund].values():
            assert {"mean", "sd", "p2.5", "p10", "p50", "p90", "p97.5"} <= measure.keys()
    assert result["di"]["depletion_year"]["p50"] is None


def test_the_tables_are_short_and_hold_the_answers():
    run, projection = sstf.simulate(paths=200), sstf.project()
    for text in (str(run), str(projection)):
        assert len(text.splitlines()) <= 30
        assert max(map(len, text.splitlines())) <= 80
    assert f"{run.to_dict()['oasdi']['actuarial_balance']['p50']:+.2f}" in str(run)
    assert f"{projection.summary()['actuarial_balance'][2]:+.2f}" in str(projection)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("paths = 0", "plan.toml: paths: 0"),
        ("[assumptions]\nfertility = { ultimate = nan }", "assumptions.fertility.ultimate: nan"),
        ("[assumptions\n", "line 1"),
    ],
)
def test_a_mistake_gives_one_message_and_status_2(command, tmp_path, text, message):
    (tmp_path / "plan.toml").write_text(text)
    done = command("run", tmp_path / "plan.toml")
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert len(done.stderr.splitlines()) == 1


def test_progress_goes_to_standard_error_once_the_run_proves_long(monkeypatch, capsys):
    for patience, expected in (
        (1e9, []),
        (-1, ["50 of 100 paths (50%)"]),
    ):
        monkeypatch.setattr(common, "_PATIENCE_SECONDS", patience)
        monkeypatch.setattr(common, "_SECONDS_A_LINE", patience)
        with common.progress_bar() as progress:
            sstf.simulate(paths=100, chunk_size=50, progress=progress)
        assert capsys.readouterr() == ("", "".join(line + "\n" for line in expected))


def test_every_command_has_an_example_in_its_help():
    for name, subcommand in typer.main.get_command(app).commands.items():
        assert f"sstf {name}" in subcommand.help + (subcommand.epilog or ""), name


def test_version(command):
    assert command("--version").stdout == f"sstf {sstf.__version__}\n"


def test_a_printed_run_or_projection_waits_for_no_large_library():
    program = (
        "import sys, sstf.cli.app, sstf; str(sstf.simulate(paths=3)); str(sstf.project());"
        "large = {'statsmodels', 'scipy', 'pandas', 'polars', 'altair', 'openpyxl', 'numpy.ma'};"
        "print(large & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"
