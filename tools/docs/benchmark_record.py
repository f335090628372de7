"""The recorded benchmark ratios."""

from benches.__main__ import RATIOS, records
from tools.docs.tables import table


def text() -> str:
    """The table, with a column for each vector width."""
    widths = records()
    rows = (
        [name, *(f"{one[name]:g}" if name in one else "" for one in widths.values()), target]
        for name, (_, target) in RATIOS.items()
    )
    return table(["ratio", *(f"{bits} bits" for bits in widths), "target"], rows)
