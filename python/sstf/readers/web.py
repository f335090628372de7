"""The tables of a saved web page as grids."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from sstf.readers import limits
from sstf.readers.grid import Cell, Grid, GridBuilder, check_cells, raised
from sstf.readers.numbers import is_number

_BREAKS = {"br", "p", "div", "li", "tr", "table", "caption", "title", "h1", "h2", "h3", "h4"}
_HEADINGS = {"title", "h1", "h2", "h3", "h4"}


def is_web_page(data: bytes) -> bool:
    """Whether the text is HTML."""
    # Bytes past ASCII are a second byte-order mark or a non-breaking space.
    return bool(
        re.match(rb"[\s\x80-\xff]*<(?:[!?]|html|head|body|meta|table|div)", data[:1000], re.I)
    )


def check_web_size(data: bytes, source: str) -> None:
    """Refuse too many cells, or more tags than they could need, before any is parsed."""
    cells = tags = 0
    for start in range(0, len(data), limits.MIB):
        block = data[start : start + limits.MIB].lower()
        cells += block.count(b"<td") + block.count(b"<th")
        tags += block.count(b"<")
        check_cells(max(cells, tags // 4), source)


def web_grids(text: str, source: str) -> list[Grid]:
    """A grid for each table, in the page's order, with its caption as row 0."""
    page = _Page(source)
    page.feed(text)
    page.close()
    while page.open:
        page.handle_endtag("table")
    lines = (" ".join(line.split()) for line in "".join(page.text).split("\n"))
    page_text = "\n".join(filter(None, lines))
    return [table.builder.grid(sheet=table.name, page_text=page_text) for table in page.tables]


@dataclass
class _Table:
    """A table as its tags arrive. HTML lets the end tags of cells and rows be left out."""

    name: str
    builder: GridBuilder
    caption: list[str]
    line: int = 0
    row: list[Cell] = field(default_factory=list)
    cell: list[str] | None = None
    span: tuple[int, int] = (1, 1)
    covered: dict[int, int] = field(default_factory=dict)  # by column, the last row of a tall cell

    def end_cell(self) -> None:
        if self.cell is None:
            return
        text, self.cell = " ".join("".join(self.cell).split()), None
        while self.covered.get(len(self.row), 0) >= self.line:
            self.row.append("")
        columns, rows = self.span
        for offset in range(columns):
            self.covered[len(self.row)] = self.line + rows - 1
            # A heading stands over each of its columns, but a figure belongs to one.
            self.row.append("" if offset and is_number(text) else text)
        self.builder.check(len(self.row))

    def end_row(self) -> None:
        self.end_cell()
        self.builder.add(
            self.row if self.line else [" ".join("".join(self.caption).split())], self.line
        )
        self.row = []


class _Page(HTMLParser):
    def __init__(self, source: str) -> None:
        super().__init__()
        self.source = source
        self.text: list[str] = []
        self.tables: list[_Table] = []
        self.open: list[_Table] = []
        self.heading: list[str] = []  # the last one, for a table without a caption
        self.inside: set[str] = set()
        self.cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.inside.add(tag)
        self._break(tag)
        if tag in _HEADINGS:
            self.heading = []
        if tag == "table":
            name = f"table {len(self.tables) + 1}"
            builder = GridBuilder(f"{self.source}, {name}", cells_before=self.cells)
            self.tables.append(_Table(name, builder, list(self.heading)))
            self.open.append(self.tables[-1])
        if not self.open:
            return
        table = self.open[-1]
        if tag == "caption":
            table.caption = []
        if tag == "tr" or (tag in ("td", "th") and not table.line):
            table.end_row()
            table.line += 1
        if tag in ("td", "th"):
            table.end_cell()
            given = dict(attrs)
            table.cell, table.span = [], (_span(given.get("colspan")), _span(given.get("rowspan")))

    def handle_endtag(self, tag: str) -> None:
        self.inside.discard(tag)
        self._break(tag)
        if self.open and tag in ("td", "th"):
            self.open[-1].end_cell()
        if self.open and tag == "table":
            table = self.open.pop()
            table.end_row()
            self.cells += table.builder.cells

    def handle_data(self, data: str) -> None:
        if self.inside & {"script", "style", "svg"}:
            return
        data = data.replace("\n", " ")
        self.text.append(f" {data} " if "sup" in self.inside else data)
        self._add(raised(data) if "sup" in self.inside else data)

    def _break(self, tag: str) -> None:
        if tag in _BREAKS or tag in ("td", "th"):
            self.text.append("\n" if tag in _BREAKS else " ")
            self._add(" ")

    def _add(self, text: str) -> None:
        if self.inside & _HEADINGS:
            self.heading.append(text)
        if self.open and self.open[-1].cell is not None:
            self.open[-1].cell.append(text)
        elif self.open and "caption" in self.inside:
            self.open[-1].caption.append(text)


def _span(value: str | None) -> int:
    found = re.match(r"\s*([1-9][0-9]{0,5})", value or "")
    return min(int(found[1]), limits.COLUMNS) if found else 1
