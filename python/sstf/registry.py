"""Models by name, and the versions of the packages behind them."""

from pathlib import Path

import sstf
from sstf.base.errors import PluginError
from sstf.base.plugins import Offer, current, named, origin
from sstf.models.spec import Model


def model(name: str) -> Model:
    """The model of that name."""
    return load_model(current().find("model", name))


def load_model(offer: Offer) -> Model:
    """Read or build an offered model. Whatever goes wrong is the fault of its plugin."""
    value, label = offer.value, f"the model {offer.name!r} of {offer.origin}"
    try:
        if isinstance(value, Path):
            value = Model.from_toml(value)
        elif callable(value):
            value = value()
    except Exception as error:
        raise PluginError(f"{label} failed to load: {type(error).__name__}: {error}") from error
    if not isinstance(value, Model):
        raise PluginError(f"{label} is a {type(value).__name__}, not a Model, Path or function")
    return value if value.name == offer.name else value.model_copy(update={"name": offer.name})


def versions(used: Model) -> dict[str, str | None]:
    """The version of each package that supplies the model or one of its processes."""
    origins = [offer.origin for offer in named(current().offers, "model", used.name)]
    origins += [origin(type(binding.process)) for binding in used.processes.values()]
    return {"sstf": sstf.__version__} | {source.package: source.version for source in origins}
