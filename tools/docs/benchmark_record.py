"""The recorded benchmark ratios."""

import json

from benches.__main__ import RATIOS, RECORD
from tools.docs.tables import table


def text() -> str:
    """The table."""
    record = json.loads(RECORD.read_text("utf-8"))
    measured = {name: f"{ratio:g}" for name, ratio in record.items()}
    rows = ([name, measured.get(name, "not yet"), target] for name, (_, target) in RATIOS.items())
    return table(["ratio", "measured", "target"], rows)
