"""`sstf fit`."""

import json
import sys

import pytest

import sstf
from sstf.cli.app import main
from tests.estimation import series

FRAME = series.dated(u=series.var(60)[:, 0], i=series.var(60)[:, 1])


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    def run(arguments, frame=FRAME):
        frame.write_csv(tmp_path / "history.csv")
        words = ["sstf", "fit", str(tmp_path / "history.csv"), *arguments.split()]
        monkeypatch.setattr(sys, "argv", words)
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


def test_prints_the_summary_and_the_block(command):
    status, out, _ = command("--column u --driver unemployment --kind arma --order 1,0 --mean 4.5")
    fit = sstf.fit(FRAME, "arma", columns="u", drivers="unemployment", order=1, mean=4.5)
    assert (status, out) == (0, f"{fit}\n\n{fit.to_toml()}")


def test_json_is_to_dict(command):
    _, out, _ = command("--kind var --order 1 --start history --json")
    assert json.loads(out) == sstf.fit(FRAME, "var", order=1, start="history").to_dict()


def test_flags_are_the_keywords(command):
    _, out, _ = command(
        "--kind var --max-order 2 --criterion AIC --diagonal --first-year 1970 --last-year 2020 "
        "--missing 1974,1980 --cut 1990-1992 --transform u=logit:0:100 --transform i=shifted_log:3 "
        "--mean u=4.5 --mean i=2.4 --start history --coefficient-uncertainty --toml"
    )
    fit = sstf.fit(
        FRAME,
        "var",
        max_order=2,
        criterion="aic",
        diagonal=True,
        first_year=1970,
        last_year=2020,
        missing=[1974, 1980],
        cut=range(1990, 1993),
        transform={
            "u": {"kind": "logit", "lower": 0, "upper": 100},
            "i": {"kind": "shifted_log", "shift": 3},
        },
        mean={"u": 4.5, "i": 2.4},
        start="history",
        coefficient_uncertainty=True,
    )
    assert out == fit.to_toml()


def test_json_has_the_same_keys_for_every_kind(command):
    quarters = series.quarterly(series.vecm(80))
    vecm, carter = (
        json.loads(command(*arguments)[1])
        for arguments in (
            ("--kind vecm --column inflation --column real_interest --seasonal --json", quarters),
            ("--kind lee_carter --jump-off actual --json", series.death_rates(30)[0]),
        )
    )
    assert vecm.keys() == carter.keys()
    assert vecm["process"]["frequency"] == "quarterly"
    assert (carter["first_year"], len(carter["age_pattern"])) == (1996, 42)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--kind arma --column x", "unknown column 'x'"),
        ("--kind var --cut 1965-1946", "--cut 1965-1946: write whole years"),
        ("--kind var --order two", "--order two"),
        ("--kind var --transform logit", "like logit:0:4"),
        ("--kind var --mean 2,1", "'2,1' is not a number"),
        ("--kind var --mean 2 --mean u=3", "give it once"),
        ("--kind structural --fixed 0", "names no parameter"),
        ("--kind var --start end", "start: 'end'"),
    ],
)
def test_a_mistake_gives_one_line_and_status_2(command, arguments, message):
    status, out, error = command(arguments)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert message in error
