"""Every parameter of current law."""

from sstf.law.declarations import PARAMETERS
from tools.docs.reform_keys import today
from tools.docs.tables import table


def text() -> str:
    """The table, of the parameters that have a section of the law."""
    rows = (
        [f"`{name}`", one.meaning, today(one), one.section, "yes" if one.key else ""]
        for name, one in PARAMETERS.items()
        if one.section
    )
    return table(["parameter", "meaning", "latest value", "section", "reform key"], rows)
