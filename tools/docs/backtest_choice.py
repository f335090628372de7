"""The candidates for `calibrated`, and which were kept."""

import json

from tools.docs.tables import table
from tools.models.calibrated import SELECTION
from tools.models.selection import CANDIDATES


def text() -> str:
    """The table."""
    found = json.loads(SELECTION.read_text("utf-8"))
    rows = (
        [
            CANDIDATES[name].about,
            *(f"{own[test]:+.1f}" for test in ("funds", "drivers")),
            "**yes**" if name in found["chosen"] else "no",
        ]
        for name, own in found["changes"].items()
    )
    return table(["candidate", "change of CRPS, %: funds", "its drivers", "kept"], rows)
