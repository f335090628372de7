import sys
import textwrap

import pytest

from sstf.base import plugins

PLUGIN = """
import sstf

class Mine(sstf.Process):
    '''Twice the shock.'''
    kind = {kind!r}
    size: float = 2.0

    def simulate(self, shocks):
        return self.size * shocks

@sstf.hookimpl
def register_processes():
    return [Mine]
"""


@pytest.fixture(autouse=True)
def _fresh_registry(monkeypatch):
    monkeypatch.setattr(plugins, "_current", None)


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Put a package with an entry point on the path, laid out as an installer leaves it."""
    monkeypatch.syspath_prepend(tmp_path)
    modules = []

    def install(package, kind, source=None):
        module = package.replace("-", "_")
        text = PLUGIN.format(kind=kind) if source is None else textwrap.dedent(source)
        (tmp_path / f"{module}.py").write_text(text)
        info = tmp_path / f"{module}-1.2.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.2\n")
        (info / "entry_points.txt").write_text(f"[sstf]\n{kind} = {module}\n")
        modules.append(module)

    yield install
    for module in modules:
        sys.modules.pop(module, None)
