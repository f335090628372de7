"""The keys of a reform, and current law."""

from typing import Any

from sstf.base.validated import for_toml
from sstf.law.declarations import KEYS, Parameter, Shape
from sstf.law.history import recorded
from sstf.law.ramps import Ramp
from sstf.law.reform import Stabiliser
from tools.docs.tables import keys, table


def written(value: Any) -> str:
    """A value as a scenario would hold it."""
    value = for_toml(value)
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {written(item)}' for key, item in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(written, value))}]"
    if value is None or isinstance(value, str):
        return f'"{value or "none"}"'
    return str(value).lower() if isinstance(value, bool) else f"{value:_g}"


def today(parameter: Parameter) -> str:
    """Current law's latest value."""
    values = recorded(parameter)
    return f"`{written(values[max(values)])}`"


def _allowed(shape: Shape) -> str:
    low, high = shape.range
    span = f"{low:,g} or more" if high > 1e8 else f"{low:,g} to {high:,g}"
    if isinstance(shape, Parameter) and shape.fields:
        span = "; ".join(f"`{name}` {_allowed(one)}" for name, one in shape.fields.items())
    words = {
        "share": f"{span}, true or false",
        "flag": "true or false",
        "choice": ", ".join(map(written, shape.choices)),
        "list": f"a list, each {span}",
        "rising list": f"a rising list, each {span}",
    }.get(shape.form, span)
    return f'{words}, or "none"' if shape.none else words


def text() -> str:
    """The tables."""
    rows = (
        [f"`{name}`", key.meaning, key.year, _allowed(key), today(key)]
        for name, key in KEYS.items()
        if key.form != "stabiliser"
    )
    return "\n\n".join(
        [
            table(["key", "meaning", "year", "values", "today"], rows),
            "The keys of a ramp:",
            keys(Ramp),
            "`[reform.stabiliser]`:",
            keys(Stabiliser),
        ]
    )
