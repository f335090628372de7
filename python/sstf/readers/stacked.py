"""Join headings that are stacked over several rows, with groups that span several columns."""

import re

from sstf.readers.grid import Grid, text_of


def heading_parts(grid: Grid, rows: range, columns: list[int]) -> list[list[str]]:
    """The headings that stand in these rows over each of these columns, from the top down.

    Saved as text, a merged cell is its first cell alone. A heading is therefore carried to the
    right over empty cells, while there are headings beneath it and no group above begins anew.
    """
    texts = [[re.sub(r"[\s:\u2013\u2014]+$", "", text_of(c)) for c in grid.rows[i]] for i in rows]
    parts: list[list[str]] = [[] for _ in texts[0]]
    for level, row in enumerate(texts):
        carried, first_beneath = "", ""
        for column in columns:
            text = row[column]
            beneath = [lower[column] for lower in texts[level + 1 :]]
            if text:
                parts[column].append(text)
                carried, first_beneath = (text, beneath[0]) if any(beneath) else ("", "")
            elif (
                carried
                and any(beneath)
                and not any(upper[column] for upper in texts[:level])
                # "Average wage" runs on as "in covered work", and ends where that does.
                and not (first_beneath[:1].islower() and beneath[0][:1].isupper())
            ):
                parts[column].append(carried)
            else:
                carried = ""
    return parts
