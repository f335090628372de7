"""The funds' test for the reports on which `calibrated` was chosen, and for the later ones."""

from sstf.models.track_record import recorded
from tools.docs.backtest_funds import scores_table


def text() -> str:
    """The table."""
    models = dict.fromkeys(row["model"] for row in recorded()["scores"])
    shown = [name for name in models if name.startswith("calibrated") or name in ("ssa", "cbo")]
    return scores_table(shown, ["before 2000", "from 2000"])
