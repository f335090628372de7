import json
import sys

import pytest

import sstf
from sstf import InputError, PluginError, SstfWarning, registry
from sstf.base import plugins
from sstf.cli.app import main
from sstf.processes.base import process_class

BUILT_IN = ["white_noise", "random_walk", "arma", "var", "vecm", "structural"]

MODELS = """
from pathlib import Path
import sstf

@sstf.hookimpl
def register_models():
    return {
        "ready": sstf.Model(name="ready", processes={"fertility": {"kind": "arma", "sigma": 1}}),
        "filed": Path(__file__).with_name("other.toml"),
        "faulty": lambda: 1 / 0,
        "wrong": 3,
    }
"""


def hook(body, name="register_processes"):
    return f"import sstf\n@sstf.hookimpl\ndef {name}():\n    {body}\n"


@pytest.fixture
def command(monkeypatch, capsys):
    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["sstf", "plugins", *arguments])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return command


def test_an_installed_plugin_comes_after_the_built_ins(install):
    install("acme-noise", "acme")
    assert plugins.names("process")[:6] == BUILT_IN
    model = sstf.Model(name="m", processes={"fertility": {"kind": "acme", "size": 3}})
    assert model.processes["fertility"].process.size == 3
    assert registry.versions(model) == {"sstf": sstf.__version__, "acme-noise": "1.2"}


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ("import no_such_module", "No module named 'no_such_module'"),
        ("def (", "SyntaxError"),
        ("raise SystemExit('no licence')", "no licence"),
        ("def register_processes(): ...", "under @sstf.hookimpl"),
        (hook("return []", "register_process"), "unknown hook 'register_process'"),
        (hook("return 1 / 0"), "ZeroDivisionError"),
        (hook("return sstf.Arma"), "should return a list"),
        (hook("return [int]"), "subclass of sstf.Process"),
        (hook("return [sstf.Process]"), "has no kind"),
        (hook("return []", "register_models"), "dict of models"),
    ],
)
def test_a_broken_plugin_is_reported_and_leaves_the_rest_working(install, source, error):
    install("acme-broken", "broken", source)
    install("acme-noise", "sound")
    with pytest.warns(SstfWarning, match=f"acme-broken 1.2 failed to load: .*{error}"):
        assert process_class("sound").kind == "sound"
    with pytest.raises(PluginError, match=error):
        sstf.Binding(kind="broken")
    with pytest.raises(InputError, match=f"unknown kind.*{error}"):
        sstf.Binding(kind="something_else")


def test_two_plugins_with_one_name_is_an_error_naming_both(install):
    install("acme-a", "twin")
    install("acme-b", "twin")
    install("acme-c", "var")
    with pytest.warns(SstfWarning, match="is offered by"):
        assert process_class("arma") is sstf.Arma
    with pytest.raises(PluginError, match=r"'twin' is offered by acme-a 1\.2 and by acme-b 1\.2"):
        process_class("twin")
    with pytest.raises(PluginError, match=r"by sstf \S+ and by acme-c"):
        process_class("var")


def test_a_model_loads_only_when_asked_for(install, tmp_path):
    install("acme-models", "models", MODELS)
    assert registry.versions(registry.model("ready"))["acme-models"] == "1.2"
    (tmp_path / "other.toml").write_text("horizon = 30")
    assert registry.model("filed") == sstf.Model(name="filed", horizon=30)
    with pytest.raises(PluginError, match=r"'faulty' of acme-models 1\.2 failed.*ZeroDivision"):
        registry.model("faulty")
    with pytest.raises(PluginError, match="not a Model"):
        registry.model("wrong")
    with pytest.raises(InputError, match="unknown model 'redy'; did you mean 'ready'"):
        registry.model("redy")


def test_a_plugin_may_use_another_while_it_loads(install):
    source = "import sstf\nused = sstf.Binding(kind='late')\n" + hook("return []")
    install("acme-early", "early", source)
    install("acme-late", "late")
    assert "early" not in [failure.name for failure in plugins.current().failures]


def plugin_of(*classes):
    class Local:
        @sstf.hookimpl
        def register_processes(self):
            return classes

    return Local()


class Plain(sstf.Process):
    kind = "plain"

    def simulate(self, shocks):
        return shocks


def test_a_plugin_registers_in_process_whole_or_not_at_all():
    with pytest.raises(PluginError, match=r"'arma' is offered by sstf \S+ and by Local"):
        sstf.register(plugin_of(Plain, sstf.Arma))
    assert "plain" not in plugins.names("process")
    plugin = plugin_of(Plain)
    sstf.register(plugin)
    sstf.register(plugin)
    assert process_class("plain") is Plain


def test_a_parameter_may_not_shadow_a_key_of_the_binding():
    class Shadow(Plain):
        scale: float = 1.0

    with pytest.raises(PluginError, match="has a parameter 'scale'"):
        sstf.register(plugin_of(Shadow))


@pytest.mark.filterwarnings("always")
def test_the_command_lists_what_works_and_reports_what_does_not(install, command):
    install("acme-noise", "acme")
    install("acme-broken", "broken", "import no_such_module")
    install("acme-models", "models", MODELS)
    status, out, err = command()
    assert status == 0
    assert ["acme", "acme-noise", "1.2", "size"] in [line.split() for line in out.splitlines()]
    assert err.count("no_such_module") == 1 and "'faulty'" in err

    listing = json.loads(command("--json")[1])
    entry = next(entry for entry in listing["processes"] if entry["name"] == "acme")
    assert entry == {
        "name": "acme",
        "package": "acme-noise",
        "version": "1.2",
        "description": "Twice the shock.",
        "parameters": ["size"],
        "required": [],
    }
    assert {"fertility": "arma"} in [model["processes"] for model in listing["models"]]
    assert sum("acme-" in problem for problem in listing["problems"]) == 4

    assert "sigma (required)" in command("arma")[1]
    assert "[processes.fertility]" in command("ready")[1]
    for name, message in (("broken", "no_such_module"), ("amra", "did you mean 'arma'")):
        status, out, err = command(name)
        assert (status, out) == (2, "") and message in err


def test_the_command_fails_on_a_clash(install, command):
    install("acme-a", "twin")
    install("acme-b", "twin")
    status, _, err = command()
    assert status == 2 and "acme-a 1.2 and by acme-b 1.2" in err
