import tracemalloc
import zipfile

import pytest

from sstf.base.errors import InputError
from sstf.readers import limits, workbook  # noqa: F401 (loaded before memory is traced)
from sstf.readers.decoding import read_toml
from sstf.readers.table import read_table
from tests.readers.samples import save_workbook

pytestmark = pytest.mark.slow


def peak_of_refusal(read, path, message):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read(path)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("read", "limit"), [(read_table, limits.FILE_BYTES), (read_toml, limits.TOML_BYTES)]
)
def test_a_large_file_is_refused_unread(tmp_path, read, limit):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(limit + 1)
    assert peak_of_refusal(read, tmp_path / "big", "larger than the limit") < limits.MIB


def test_a_workbook_that_unpacks_too_large_is_refused_packed(tmp_path):
    path = tmp_path / "big.xlsx"
    archive = zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/worksheets/sheet1.xml", "w") as part:
        for _ in range(limits.UNPACKED_BYTES // limits.MIB + 1):
            part.write(bytes(limits.MIB))
    assert peak_of_refusal(read_table, path, "unpacked") < 4 * limits.MIB


def test_a_far_cell_does_not_make_a_vast_rectangle(tmp_path):
    save_workbook(tmp_path / "far.xlsx", a=[["v"], *[[1]] * 1000, {"XFD": "stray"}])
    assert peak_of_refusal(read_table, tmp_path / "far.xlsx", "5,000,000 cells") < 8 * limits.MIB


@pytest.mark.parametrize(
    ("row", "encoding", "message"),
    [
        ("10,20\r\n", "utf-8", "5,000,000 cells"),
        ("10 20\r", "utf-16", "5,000,000 cells"),
        ("1;\u00e9\n", "cp1252", "5,000,000 cells"),
        ("<TD><td>", "utf-8", "5,000,000 cells"),
        ("1,", "utf-8", "a line is longer"),
    ],
)
def test_too_much_text_is_refused_before_it_is_decoded(saved, row, encoding, message):
    start = "<table>" if "<" in row else ""
    path = saved((start + row * (limits.CELLS // 2 + 10)).encode(encoding))
    assert peak_of_refusal(read_table, path, message) < 1.5 * path.stat().st_size + 4 * limits.MIB


def test_spans_on_a_web_page_count_as_cells(saved):
    page = "<table><tr>" + '<td colspan="999999">x' * 100
    assert peak_of_refusal(read_table, saved(page), "16,384 columns") < 8 * limits.MIB
