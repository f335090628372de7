"""A rectangle of cells, which is what CSV text, a worksheet and a web table have in common."""

import re
from dataclasses import dataclass

from sstf.base.errors import InputError
from sstf.readers import limits

# A float is a cell that a workbook stores as a number, so its spelling is not in doubt.
Cell = str | float

_FIGURE = re.compile(r"\W?\d[\d.,%e+-]*")


@dataclass(frozen=True)
class Grid:
    """Rows of equal length, none blank. Text is trimmed, and an empty cell is an empty string."""

    source: str
    rows: list[list[Cell]]
    lines: list[int]  # the number under which the user sees each row
    delimiter: str = ""  # of delimited text
    sheet: str = ""
    page_text: str = ""  # all that the web page says, footnotes included

    def where(self, row: int, column: int | None = None, name: str = "") -> str:
        """The place of a row or cell, for the start of a message."""
        place = f"{self.source}, row {self.lines[row]}"
        if column is None:
            return place
        return f"{place}, column {column_letters(column)}" + (f" ({name})" if name else "")

    def has_numbers(self) -> bool:
        """Whether a cell below the first row looks like a number."""
        return any(_FIGURE.fullmatch(text_of(cell)) for row in self.rows[1:] for cell in row)


class GridBuilder:
    """Collects rows within the limits, which count the cells of all the tables of a file."""

    def __init__(self, source: str, cells_before: int = 0) -> None:
        self.source = source
        self._cells_before = cells_before
        self._rows: list[list[Cell]] = []
        self._lines: list[int] = []
        self._width = 0

    @property
    def cells(self) -> int:
        """The size of the rectangle so far."""
        return self._width * len(self._rows)

    def check(self, width: int) -> None:
        """Refuse one more row of this width if it goes beyond a limit."""
        if width > limits.COLUMNS:
            raise InputError(f"{self.source}: more than the limit of {limits.COLUMNS:,} columns")
        cells = max(width, self._width) * (len(self._rows) + 1)
        check_cells(self._cells_before + cells, self.source)

    def add(self, row: list[Cell], line: int) -> None:
        """Take a row, unless it is blank."""
        while row and row[-1] == "":
            row.pop()
        if row:
            self.check(len(row))
            self._width = max(self._width, len(row))
            self._rows.append(row)
            self._lines.append(line)

    def grid(self, delimiter: str = "", sheet: str = "", page_text: str = "") -> Grid:
        """The rows, filled out to one length."""
        for row in self._rows:
            row.extend([""] * (self._width - len(row)))
        return Grid(self.source, self._rows, self._lines, delimiter, sheet, page_text)


def check_cells(count: int, source: str) -> None:
    """Refuse a file of more cells than the limit."""
    if count > limits.CELLS:
        raise InputError(
            f"{source}: more than the limit of {limits.CELLS:,} cells; "
            "remove the rows and columns that are not needed"
        )


def raised(text: str) -> str:
    """A superscript as plain text, in brackets if it could pass for more digits of a number."""
    return f"[{text.strip()}]" if text.strip().isdigit() else text


def column_letters(index: int) -> str:
    """A spreadsheet's name for a column counted from zero: A, B, ..., AA."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def text_of(cell: Cell) -> str:
    """A cell as it would be typed."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def row_text(row: list[Cell]) -> str:
    """The filled cells of a row as one line."""
    return " ".join(" ".join(text_of(cell) for cell in row).split())
