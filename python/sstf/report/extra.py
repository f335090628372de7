"""The check that the chart libraries are installed."""

from importlib.util import find_spec

from sstf.base.errors import SstfError


def require_plot() -> None:
    """Raise with the install command if the extra is missing."""
    missing = [name for name in ("altair", "jinja2", "vl_convert") if find_spec(name) is None]
    if missing:
        # Never by the bare name, which on PyPI belongs to an unrelated package.
        raise SstfError(
            f"charts and reports need the extra 'plot' (missing: {', '.join(missing)}); "
            'run pip install ".[plot]" in a clone of sstf, '
            'or pip install "path/to/sstf-VERSION.whl[plot]" with the path of your wheel'
        )
