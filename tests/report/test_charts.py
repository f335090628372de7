"""The charts draw the numbers that the results hold."""

import io
import re

import numpy as np
import polars as pl
import pytest

import sstf
from sstf.report.figure import ALTERNATIVES, BANDS, MEDIAN

pytestmark = pytest.mark.slow


def drawn(chart, colour, channel="y"):
    """The values of each layer of that colour."""
    return [
        np.array([row[channel] for row in one.data["values"]], dtype=float)
        for one in chart.layer
        if colour in (one.mark.get("stroke"), one.mark.get("fill"))
        and channel in one.data["values"][0]
    ]


def svg(chart):
    """Saving also holds the chart to Vega-Lite's schema."""
    out = io.StringIO()
    chart.save(out, format="svg")
    assert "NaN" not in out.getvalue()
    return out.getvalue()


def close(found, expected):
    np.testing.assert_allclose(found, np.asarray(expected, dtype=float), rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize("running_average", [False, True])
def test_a_fan_holds_the_bands_and_the_alternatives(run, running_average):
    chart = run.plot.fan("cost_rate", "di", running_average=running_average, last_year=2040)
    bands = run.bands("cost_rate", "di", running_average=running_average).head(15)
    close(drawn(chart, MEDIAN.colour)[0], bands["p50"])
    for level, low, high in ((95, "p2.5", "p97.5"), (80, "p10", "p90")):
        close(drawn(chart, BANDS[level].colour)[0], bands[low])
        close(drawn(chart, BANDS[level].colour, "y2")[0], bands[high])
    for name, pen in ALTERNATIVES.items():
        line = sstf.project(alternative=name, horizon=15).annual["di_cost_rate"].to_numpy()
        expected = [line[: n + 1].mean() for n in range(15)] if running_average else line
        close(drawn(chart, pen.colour)[0], expected)


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_a_chart_saves(run, tmp_path, kind, start):
    run.plot.depletion().properties(height=200).save(tmp_path / f"chart.{kind}")
    assert (tmp_path / f"chart.{kind}").read_bytes().startswith(start)


def test_negative_reserves_are_drawn_and_called_debt(run):
    chart = run.plot.fan("fund_ratio")
    assert drawn(chart, MEDIAN.colour)[0].min() < -100
    assert "scheduled-benefit debt" in svg(chart)
    assert "debt" not in run.plot.fan("fund_ratio", last_year=2028).to_json(validate=False)


def test_few_paths_get_no_band_that_they_cannot_show():
    chart = sstf.simulate(paths=12, horizon=2).plot.fan()
    assert drawn(chart, BANDS[80].colour) and not drawn(chart, BANDS[95].colour)


def test_the_histogram_holds_every_path(run):
    chart = run.plot.actuarial_balance("oasi")
    values = run.paths.filter(fund="oasi")["actuarial_balance"].to_numpy()
    low, high, share = (drawn(chart, BANDS[80].colour, key)[0] for key in ("x", "x2", "y"))
    close(
        share, [100 * np.mean((a <= values) & (values < b)) for a, b in zip(low, high, strict=True)]
    )
    close(share.sum(), 100)
    projected = sstf.project(alternative="high-cost", horizon=30).to_dict()["oasi"]
    close(drawn(chart, ALTERNATIVES["high-cost"].colour, "x"), projected["actuarial_balance"])


def test_depletion_sample_paths_and_pyramid(run):
    line = run.plot.depletion("oasi").layer[0].data["values"]
    close([row["y"] for row in line], 100 * run.depletion("oasi")["probability"])
    third = run.plot.sample_paths("fertility", paths=3).layer[3].data["values"]
    close([row["y"] for row in third], run.annual("fertility", paths=3).filter(path=2)["fertility"])
    chart = run.plot.pyramid(2041)
    men, women = drawn(chart, MEDIAN.colour, "x")
    millions = run.bands("population").filter(year=2041)["p50"][0] / 1e3
    assert women.sum() - men.sum() == pytest.approx(millions, rel=0.005)
    assert -men[0] > women[0] and -men[90] < women[90]
    assert ">Women</text>" in svg(chart)


@pytest.mark.parametrize("rule", ["eventual", "pure"])
def test_pay_as_you_go_is_the_tax_rate_under_that_reform(run, rule):
    financed = sstf.simulate(run.scenario, reform={"pay_as_you_go": {2026: rule}})
    expected = financed.bands("payroll_tax_rate")["p50"]
    close(drawn(run.plot.pay_as_you_go(rule), MEDIAN.colour)[0], expected)


def test_a_reform_and_other_models(run):
    reformed = sstf.simulate(run.scenario, reform={"payroll_tax_rate": {2027: 15}})
    other = sstf.simulate(run.scenario, model="holmer", paths=50)
    current, changed, holmer = (
        one.to_dict()["oasdi"]["actuarial_balance"]["p50"] for one in (run, reformed, other)
    )
    close(
        drawn(reformed.plot.reform("actuarial_balance"), MEDIAN.colour, "x"), [[current, changed]]
    )
    chart = run.plot.models(models=["ssa", "holmer"], paths=50)
    close(drawn(chart, MEDIAN.colour, "x"), [[current, holmer]])
    assert "ssa (this run)" in svg(chart)


def test_a_chart_that_travels_alone_says_what_it_rests_on():
    with pytest.warns(sstf.SstfWarning):
        run = sstf.simulate(model="lin", paths=2, horizon=11, reform={"cola_change": {2027: -1}})
    fan, models = (
        " ".join(chart.title["subtitle"])
        for chart in (run.plot.fan(alternatives=False), run.plot.models(models=["holmer"]))
    )
    for text in (fan, models):
        assert "with a reform" in text.lower() and "do not quote" in text
    assert "does not show their published result" in models


def test_sources(run):
    found = sstf.sources(run.scenario, paths=60)
    expected = np.sort(100 * found["first_order"].drop_nulls().to_numpy())[::-1]
    for chart in (sstf.chart(found), run.plot.sources(paths=60)):
        close(drawn(chart, BANDS[80].colour, "x2"), [expected])
    assert "Fertility" in svg(chart)


def test_names_stay_text_in_a_notebook_and_in_svg():
    name = "</script><!-- 'a' & \x07"
    reform = {"cola_change": {2027: -0.5}}
    chart = sstf.chart(sstf.compare(name=name, reform=reform, paths=10, horizon=5), "cost_rate")
    html, plain = chart.to_html(), sstf.chart(sstf.simulate(paths=1, horizon=1)).to_html()
    assert html.count("</script") == plain.count("</script") and "<!--" not in html
    assert re.search("&lt;.?/script&gt;", svg(chart))


def test_a_fit_shows_its_history_with_gaps_and_its_bands():
    values = np.random.default_rng(1).normal([3, 2], 1, (40, 2))
    history = pl.DataFrame(values, ["inflation", "real_interest"]).with_columns(
        year=np.arange(1986, 2026)
    )
    fit = sstf.fit(history, "var", order=1, cut=[1990])
    chart = sstf.chart(fit, "real_interest")
    past = np.where(history["year"] == 1990, np.nan, values[:, 1])
    close(drawn(chart, ALTERNATIVES["intermediate"].colour)[0][:40], past)
    upper = fit.bands(50).filter(series="real_interest")["p97.5"]
    close(drawn(chart, BANDS[95].colour, "y2")[0][40:], upper)
    both = svg(sstf.chart(fit))
    assert "Inflation" in both and "Real interest rate" in both
    with pytest.raises(sstf.InputError, match="did you mean 'inflation'"):
        sstf.chart(fit, "inflaton")


def test_a_lee_carter_forecast_goes_on_from_the_level_of_its_index():
    index = np.random.default_rng(1).normal(-0.01, 0.01, 40).cumsum()
    rates = {f"age_{age}": np.exp(age / 12 - 10 + index) for age in (60, 70, 80)}
    chart = sstf.chart(sstf.fit({"year": range(1986, 2026), **rates}, "lee_carter"))
    past = drawn(chart, ALTERNATIVES["intermediate"].colour)[0][:40]
    drift = (past[-1] - past[0]) / 39
    close(drawn(chart, MEDIAN.colour)[0][40:], past[-1] + drift * np.arange(1, 51))


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda plot: plot.fan("cost_rat"), "did you mean 'cost_rate'"),
        (lambda plot: plot.fan(last_year=2100), "from 2026 to 2055"),
        (lambda plot: plot.actuarial_balance("hi"), "unknown fund"),
        (lambda plot: plot.sample_paths(paths=21), "from 1 to 20"),
        (lambda plot: plot.pyramid(1990), "from 2026 to 2055"),
        (lambda plot: plot.pay_as_you_go("none"), "unknown rule"),
        (lambda plot: plot.reform(), "no reform to draw"),
        (lambda plot: plot.models(models="cbo"), "give a list"),
        (lambda plot: plot.models("balanse_rate"), "did you mean 'balance_rate'"),
        (lambda plot: plot.models(paths=0), "paths"),
        (lambda plot: plot.sources("cost_rate"), "unknown measure"),
        (lambda plot: plot.sources(paths="many"), "paths"),
        (lambda plot: sstf.chart([1, 2]), "cannot draw a list"),
    ],
)
def test_mistakes_are_refused(run, draw, message):
    with pytest.raises(sstf.InputError, match=message):
        draw(run.plot)
