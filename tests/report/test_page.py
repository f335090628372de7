"""The report as its reader meets it: in a browser."""

import tomllib

import pytest
from typer.testing import CliRunner

import sstf
from sstf.cli.app import app

pytestmark = pytest.mark.slow

NAME = "</script><script>console.error('run')</script> <img src=x.png> & {{ 7 * 7 }} \"é\""
MODEL = "<b>mine</b> <!-- ]]> '"
FINISH = 2060


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report") / "run"
    processes = {
        "fertility": {"kind": "arma", "ar": [0.9], "sigma": 0.05},
        "real_wage_growth": {"kind": "white_noise", "sigma": 1.0},
    }
    model = sstf.Model(name=MODEL, description="<i>small</i>", processes=processes)
    reform = {"payroll_tax_rate": {2027: 15.4}}
    sstf.simulate(name=NAME, model=model, reform=reform, paths=500, horizon=35).save(folder)
    return folder


@pytest.fixture(scope="module")
def page(folder):
    done = CliRunner().invoke(app, ["report", str(folder)])
    assert (done.exit_code, done.stdout, done.stderr) == (0, f"{folder / 'report.html'}\n", "")
    return folder / "report.html"


def texts(browser, selector):
    return browser.evaluate(f"[...document.querySelectorAll('{selector}')].map(e => e.textContent)")


def test_the_browser_would_notice_an_error_and_a_request(browser, tmp_path):
    faulty = tmp_path / "faulty.html"
    faulty.write_text("<img src='absent.png'><script>absent()</script>")
    browser.open(faulty)
    assert (tmp_path / "absent.png").as_uri() in browser.requests
    assert "absent is not defined" in str(browser.console)


@pytest.mark.parametrize("width", [1100, 360])
def test_every_chart_is_drawn_offline_and_fits(browser, page, width):
    browser.open(page, width)
    charts = browser.evaluate("""[...document.querySelectorAll("figure")].map(figure => {
        const shown = [...figure.querySelectorAll("div > svg")].filter(e => e.checkVisibility());
        const svg = shown[0], box = svg.getBoundingClientRect();
        const drawn = [...svg.querySelectorAll(".role-mark path:not([aria-label])")];
        const outside = [...svg.querySelectorAll("text")].filter(text => {
            const own = text.getBoundingClientRect();
            return own.width && (own.left < box.left - 1 || own.right > box.right + 1
                || own.top < box.top - 1 || own.bottom > box.bottom + 1);
        });
        const labels = [...svg.querySelectorAll(".role-axis-label text")];
        const overlapping = labels.slice(1).filter((text, index) => {
            const [a, b] = [labels[index], text].map(one => one.getBoundingClientRect());
            return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
        });
        return {
            title: figure.querySelector("figcaption").textContent,
            shown: shown.length,
            drawn: drawn.some(path => path.getBBox().width > 20 || path.getBBox().height > 20),
            key: figure.closest(".small") ? 1 : figure.querySelectorAll(".key span").length,
            tooltips: svg.querySelectorAll(".mark-rect > [aria-label]").length,
            axes: svg.querySelectorAll(".role-axis-label").length,
            units: svg.querySelectorAll(".role-axis-title").length,
            scale: box.width / svg.viewBox.baseVal.width,
            illegible: [...outside, ...overlapping].map(text => text.textContent),
        };
    })""")
    assert len(charts) == 19  # 3 of the reform, 12 of the run, sources, models, 2 drivers
    for chart in charts:
        assert chart["shown"] == 1 and chart["drawn"] and chart["tooltips"] and chart["key"], chart
        assert chart["units"] == chart["axes"] > 0, chart
        assert chart["scale"] > 0.9 and not chart["illegible"], chart
    assert "NaN" not in page.read_text(encoding="utf-8")
    assert browser.evaluate("document.documentElement.scrollWidth") == width
    right = "Math.max(...[...document.querySelectorAll('td')].map(e => {"
    right += "const all = new Range(); all.selectNodeContents(e); "
    right += "return all.getBoundingClientRect().right}))"
    assert browser.evaluate(right) <= width
    assert browser.requests == [page.as_uri()]
    assert browser.console == []


def test_a_tooltip_gives_the_numbers_of_the_year(browser, page, folder):
    browser.open(page)
    x, y = browser.evaluate("""(() => {
        const strip = document.querySelector('#flows .wide [aria-label^="2040,"]');
        strip.scrollIntoView({block: "center"});
        const box = strip.getBoundingClientRect();
        return [box.x + box.width / 2, box.y + box.height / 2];
    })()""")
    # Scrolling hides the tooltip, so let that event pass first.
    browser.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
    browser.call("Input.dispatchMouseEvent", type="mouseMoved", x=x, y=y)
    row = sstf.load(folder).bands("cost_rate").filter(year=2040).row(0, named=True)
    assert browser.evaluate("document.getElementById('tip').checkVisibility()")
    assert texts(browser, "#tip > *")[:7] == [
        "2040, percent of taxable payroll",
        *("95% range", f"{row['p2.5']:.2f} to {row['p97.5']:.2f}"),
        *("80% range", f"{row['p10']:.2f} to {row['p90']:.2f}"),
        *("Median", f"{row['p50']:.2f}"),
    ]
    assert browser.console == []


def test_what_the_user_wrote_stays_text(browser, page):
    browser.open(page)
    assert texts(browser, ".scenario") == [NAME]
    assert browser.evaluate("document.title").startswith(NAME)
    assert MODEL in texts(browser, ".basis")[0]
    assert f"{MODEL} (this run)" in texts(browser, "svg text")
    assert texts(browser, "b, i, img") == []
    assert len(texts(browser, "script")) == 1


def test_the_scenario_on_the_page_gives_the_run_again(browser, page, folder):
    browser.open(page)
    again = sstf.simulate(tomllib.loads(texts(browser, "#scenario")[0]))
    assert again.paths.equals(sstf.load(folder).paths)
    assert str(folder) not in page.read_text(encoding="utf-8")


def test_findings_come_first_and_the_table_holds_the_summary(browser, page, folder):
    browser.open(page)
    assert texts(browser, "h2")[0] == "Findings"
    assert any("Against current law" in text for text in texts(browser, "#findings li"))
    found = sstf.load(folder).to_dict()["oasdi"]["final_cost_rate"]
    row = next(t for t in texts(browser, "#tables tr") if t.startswith(f"Cost rate in {FINISH}"))
    assert row.endswith("".join(f"{found[p]:.2f}" for p in ("p2.5", "p10", "p50", "p90", "p97.5")))
