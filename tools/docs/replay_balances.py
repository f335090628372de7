"""The actuarial balances of `us-2015` beside those of its report."""

from tools.docs.tables import table
from tools.replay import recorded


def text() -> str:
    """The table."""
    rows = (
        [case, *(f"{own[key]:+.2f}" for key in ("ours", "effective", "new_issues"))]
        for case, own in recorded()["balances"].items()
    )
    heading = ["`us-2015`", "the report, recomputed", "the same, at the rate on new issues"]
    return table(["alternative", *heading], rows)
