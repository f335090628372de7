import contextlib
import csv
import io
import random
import warnings

import polars as pl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from sstf.base.errors import InputError
from sstf.base.spreadsheets import write_csv
from sstf.readers.recognise import recognise
from sstf.readers.table import read_table
from sstf.readers.trustees import read_trustees
from tests.readers.samples import AGENCY_FILES, PLAIN, save_workbook, web_page, workers_rows

pytestmark = pytest.mark.slow

seeded = settings(
    derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
finite = st.floats(allow_nan=False, allow_infinity=False)


@seeded
@given(st.lists(st.tuples(finite, finite), min_size=1, max_size=5))
def test_floats_come_back_bit_for_bit(tmp_path, pairs):
    frame = pl.DataFrame(pairs, schema=["a", "b"], orient="row")
    path = tmp_path / "t.csv"
    write_csv(frame, path)
    assert read_table(path).to_numpy().tobytes() == frame.to_numpy().tobytes()


@settings(seeded, max_examples=300)
@given(
    units=st.lists(st.lists(st.integers(-(10**9), 10**9), min_size=2, max_size=2), min_size=1),
    decimals=st.sampled_from([1, 2, 4]),
    marks=st.sampled_from([(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " ")]),
    delimiter=st.sampled_from(",;\t|"),
    percent=st.sampled_from(["", "%", " %"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    above=st.lists(
        st.sampled_from([[], ["Données, 1990; by year"], ["2026"], ["Run", "7"]]),
        max_size=2,
        unique_by=tuple,
    ),
    below=st.lists(
        st.sampled_from([[], ["a Estimated."], ["Source: SSA", "2026"]]),
        max_size=2,
        unique_by=tuple,
    ),
)
@pytest.mark.filterwarnings("ignore:.*not UTF-8")
def test_any_mix_of_forms_gives_the_clean_values(
    saved, units, decimals, marks, delimiter, percent, encoding, ending, case, above, below
):
    def spell(value):
        return f"{value:,.{decimals}f}".translate(dict(zip(b".,", marks, strict=True))) + percent

    rows = [(1990 + n, *(unit / 10**decimals for unit in row)) for n, row in enumerate(units)]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(
        [
            *above,
            map(case, ["year", "a", "b"]),
            *([year, *map(spell, values)] for year, *values in rows),
            *below,
        ]
    )
    frame = read_table(saved(text.getvalue().encode(encoding)))
    assert frame.columns == ["year", "a", "b"]
    assert frame.rows() == rows


@pytest.mark.parametrize("seed", range(3))
def test_a_spoiled_cell_never_drops_a_row_or_changes_another(saved, seed):
    rng = random.Random(seed)
    clean = read_table(saved(PLAIN)).rows()
    for _ in range(150):
        cells = [line.split(",") for line in PLAIN.splitlines()]
        row, column = rng.randrange(4), rng.randrange(4)
        cells[row + 1][column] = "".join(rng.choices("ab #*-.%()?1 ", k=rng.randrange(6)))
        try:
            found = read_table(saved("\n".join(map(",".join, cells)))).rows()
        except InputError as error:
            assert f"row {row + 2}" in str(error) or "percent sign" in str(error)
            continue
        found[row] = (*found[row][:column], clean[row][column], *found[row][column + 1 :])
        assert found == clean


def read_any(path):
    with contextlib.suppress(InputError):
        read_table(path)
    found = recognise(path)
    return read_trustees(path).table("workers") if found.kind == "trustees" else found.read()


@pytest.mark.parametrize("name", [*AGENCY_FILES, "page.html", "book.xlsx"])
def test_a_damaged_file_is_read_or_refused_but_never_crashes(saved, tmp_path, name):
    if name.endswith("xlsx"):
        whole = save_workbook(tmp_path / name, a=workers_rows()).read_bytes()
    else:
        whole = (
            AGENCY_FILES[name][1] if name in AGENCY_FILES else web_page(workers_rows())
        ).encode()
    rng = random.Random(name)
    refused = 0
    for _ in range(60):
        start = rng.randrange(len(whole))
        end = start + rng.choice([0, 1, 5, 50, len(whole)])
        patch = bytes(rng.choices(b'\n,;"<> .-09ae\xff', k=rng.randrange(4)))
        try:
            with warnings.catch_warnings(action="ignore"):
                read_any(saved(whole[:start] + patch + whole[end:], name))
        except InputError as error:
            assert name in str(error) or "no table titled" in str(error)
            refused += 1
    assert refused > 10
