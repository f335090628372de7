"""The keys of a provision's file."""

from sstf.law.provision import Provision
from tools.docs.tables import table


def text() -> str:
    """The table."""
    fields = Provision.model_fields.items()
    return table(["key", "meaning"], ([f"`{name}`", one.description or ""] for name, one in fields))
