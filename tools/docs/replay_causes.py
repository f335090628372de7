"""Where the gaps of `us-2015` in cost and income come from."""

from tools.docs.replay_gaps import by_year
from tools.replay import recorded


def text() -> str:
    """The table."""
    parts, runs = recorded()["parts"], recorded()["experiments"]
    return by_year(
        {
            "cost: number of beneficiaries": parts["cost"]["number"],
            "cost: amount for each": parts["cost"]["each"],
            "income: taxable payroll": parts["income"]["payroll"],
            "income: tax credited per dollar of payroll": parts["income"]["collection"],
            "income: tax on benefits": parts["income"]["benefit_tax"],
            "rerun with 2024's claiming: retired workers": runs["claiming"]["retired_workers"],
            "rerun with 2024's claiming: cost": runs["claiming"]["cost"],
            "rerun without adjustment factors: cost": runs["unaligned"]["cost"],
        }
    )
