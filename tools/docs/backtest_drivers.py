"""The drivers' test of two models."""

from sstf.models.track_record import recorded
from sstf.validation.backtesting.text import with_interval
from tools.docs.tables import table


def text() -> str:
    """The table."""
    found = [row for row in recorded()["scores"] if row["series"] != "cost_rate"]
    rows = (
        [
            f"`{row['series']}`",
            f"`{row['model']}`",
            *(with_interval(row, f"coverage_{band}") for band in (95, 80)),
            f"{row['crps']:.3g}",
        ]
        for row in sorted(found, key=lambda row: row["series"])
    )
    return table(["driver", "model", "in the 95% band", "in the 80% band", "CRPS"], rows)
