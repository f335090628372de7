"""`sstf fit`: estimate a process from a file of history."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from sstf.base.errors import InputError
from sstf.cli.common import AsJson, print_json


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


Text = str | None
Texts = list[str] | None


def fit(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="CSV, TSV or xlsx, by year or by date.")
    ],
    kind: Annotated[
        str,
        _option(
            "K",
            "white_noise, random_walk, arma, var, vecm, structural, lee_carter, lee_fertility, "
            "or a plugin's kind.",
        ),
    ],
    column: Annotated[
        Texts, _option("C", "A series to fit, or an agency file's sex; repeat it. Default: all.")
    ] = None,
    driver: Annotated[
        Texts, _option("D", "The driver that a column stands for; repeat it. Default: its name.")
    ] = None,
    first_year: Annotated[int | None, _option("YEAR", "The first year to use.")] = None,
    last_year: Annotated[int | None, _option("YEAR", "The last year to use.")] = None,
    missing: Annotated[Texts, _option("YEARS", "Years to treat as missing: 1918,1974.")] = None,
    cut: Annotated[Texts, _option("YEARS", "Years to cut out and splice over: 1946-1965.")] = None,
    average: Annotated[
        bool, typer.Option("--average", help="Average months or quarters to whole years.")
    ] = False,
    transform: Annotated[
        Texts, _option("[C=]T", "none, log, shifted_log:SHIFT or logit:LOWER:UPPER.")
    ] = None,
    mean: Annotated[Texts, _option("[C=]X", "Impose a long-run mean, in the file's units.")] = None,
    start: Annotated[
        str, _option("FROM", "zero (default): around the baseline. history: the model's forecast.")
    ] = "zero",
    coefficient_uncertainty: Annotated[
        bool,
        typer.Option("--coefficient-uncertainty", help="Put the estimation error in the block."),
    ] = False,
    order: Annotated[Text, _option("P[,Q]", "The lags. Default: search for them.")] = None,
    max_order: Annotated[Text, _option("P[,Q]", "The largest order to search.")] = None,
    criterion: Annotated[Text, _option("NAME", "aic, bic (default) or hq.")] = None,
    differences: Annotated[int | None, _option("D", "arma: difference the series.")] = None,
    drift: Annotated[
        bool | None, typer.Option(help="Estimate a drift. Default: for a random walk only.")
    ] = None,
    diagonal: Annotated[bool, typer.Option("--diagonal", help="var: own lags only.")] = False,
    rank: Annotated[int | None, _option("R", "vecm: the rank. Default: by trace tests.")] = None,
    significance: Annotated[float | None, _option("P", "vecm: their level. Default: 0.05.")] = None,
    deterministic: Annotated[
        Text,
        _option(
            "TERMS",
            "vecm: none, restricted_constant, constant (default), restricted_trend or trend.",
        ),
    ] = None,
    seasonal: Annotated[bool, typer.Option("--seasonal", help="vecm: quarterly dummies.")] = False,
    structure: Annotated[
        Text,
        _option(
            "NAME",
            "structural: moving_mean (default), moving_slope, local_level or local_linear_trend.",
        ),
    ] = None,
    fixed: Annotated[Texts, _option("NAME=X", "structural: hold a parameter.")] = None,
    initial_state: Annotated[
        Text, _option("HOW", "structural: stationary (default, where it exists) or estimated.")
    ] = None,
    jump_off: Annotated[Text, _option("RATES", "Lee's models: fitted (default) or actual.")] = None,
    identification: Annotated[
        Text, _option("WHERE", "Lee's models: k is zero in sum (default), first or last.")
    ] = None,
    last_age: Annotated[int | None, _option("AGE", "Lee's models: the oldest age to use.")] = None,
    sheet: Annotated[Text, _option("NAME", "The worksheet, if there are several.")] = None,
    decimal: Annotated[Text, _option("MARK", "'.' or ',', if the file leaves it open.")] = None,
    as_toml: Annotated[bool, typer.Option("--toml", help="Print only the block.")] = False,
    as_json: AsJson = False,
) -> None:
    """Estimate a process from history; print its diagnostics and a block for a scenario.

    Example: sstf fit history.csv --column fertility --kind arma --transform log
    """
    from sstf.estimation import api
    from sstf.estimation.ages import agency_rates
    from sstf.readers.series import read_series

    if as_toml and as_json:
        raise InputError("--toml and --json each print alone; give one (the JSON holds the TOML)")
    transforms = {c: _transform(text) for c, text in _by_name("--transform", transform).items()}
    means = {c: _number("--mean", text) for c, text in _by_name("--mean", mean).items()}
    held = {key: _number("--fixed", text) for key, text in _by_name("--fixed", fixed).items()}
    if None in held:
        raise InputError(f"--fixed {held[None]:g} names no parameter; write it like level_sigma=0")
    keywords: dict[str, Any] = {
        "columns": column or None,
        "drivers": driver or None,
        "first_year": first_year,
        "last_year": last_year,
        "missing": _years("--missing", missing),
        "cut": _years("--cut", cut),
        "average": average,
        "transform": transforms.get(None, transforms or None),
        "mean": means.get(None, means or None),
        "start": start,
        "coefficient_uncertainty": coefficient_uncertainty,
        "order": _order("--order", order),
        "max_order": _order("--max-order", max_order),
        "criterion": criterion and criterion.lower(),
        "differences": differences,
        "drift": drift,
        "diagonal": diagonal or None,
        "rank": rank,
        "significance": significance,
        "deterministic": deterministic,
        "seasonal": seasonal or None,
        "structure": structure,
        "fixed": held or None,
        "initial_state": initial_state,
        "jump_off": jump_off,
        "identification": identification,
        "last_age": last_age,
    }
    rates = agency_rates(file, kind, column, sheet, decimal)
    result = api.fit(rates or read_series(file, column, sheet, decimal), kind, **keywords)
    if as_json:
        print_json(result.to_dict())
    else:
        print(result.to_toml() if as_toml else f"{result}\n\n{result.to_toml()}", end="")


def _by_name(flag: str, texts: Texts) -> dict[str | None, str]:
    """NAME=VALUE pairs, or one bare value under the key None."""
    found = {name or None: value for name, _, value in (t.rpartition("=") for t in texts or ())}
    if texts and (len(found) < len(texts) or (None in found and len(found) > 1)):
        raise InputError(
            f"{flag} is given as {', '.join(texts)}; give it once, or once for each NAME=VALUE"
        )
    return found


def _number(flag: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{flag}: {text!r} is not a number; write it like 2.1") from None


def _transform(text: str) -> dict[str, Any]:
    from sstf.models.effects import CONSTANTS

    kind, *constants = text.split(":")
    keys = CONSTANTS.get(kind, ())
    if len(constants) != len(keys):
        raise InputError(
            f"--transform {text}: write none, log, shifted_log:SHIFT or logit:LOWER:UPPER, "
            "like logit:0:4"
        )
    numbers = (_number("--transform", constant) for constant in constants)
    return {"kind": kind, **dict(zip(keys, numbers, strict=True))}


def _order(flag: str, text: Text) -> list[int] | None:
    if text is not None and not re.fullmatch(r" *[0-9]{1,4} *(, *[0-9]{1,4} *)*", text):
        raise InputError(f"{flag} {text}: write a number of lags like 2, or for an arma like 4,1")
    return None if text is None else [int(lags) for lags in text.split(",")]


def _years(flag: str, texts: Texts) -> list[int]:
    years: list[int] = []
    for part in (part for text in texts or () for part in text.split(",")):
        found = re.fullmatch(r" *([0-9]{1,4})(?: *- *([0-9]{1,4}))? *", part)
        span = range(int(found[1]), int(found[2] or found[1]) + 1) if found else ()
        if not span:
            raise InputError(f"{flag} {part}: write whole years, earliest first: 1918,1946-1965")
        years += span
    return years
