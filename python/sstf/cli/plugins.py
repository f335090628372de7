"""`sstf plugins`: the processes and models that are installed."""

import inspect
import warnings
from typing import TYPE_CHECKING, Annotated, Any

import typer

from sstf.base.errors import InputError, PluginError, SstfWarning, unknown_name
from sstf.cli.common import AsJson, print_json

if TYPE_CHECKING:
    from sstf.base.plugins import Offer, Registry


def plugins(
    name: Annotated[
        str | None,
        typer.Argument(metavar="NAME", help="Show one process's equations, or one model as TOML."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """List the processes and models, with their packages, versions and parameters.

    Example: sstf plugins arma
    """
    from sstf.base.plugins import current

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SstfWarning)  # the listing reports these itself
        installed = current()
    offers = installed.offers if name is None else _offers_named(installed, name)
    listing: dict[str, list[Any]] = {"processes": [], "models": [], "problems": []}
    if name is None:
        listing["problems"] += map(str, installed.failures)
    for offer in offers:
        try:
            listing["processes" if offer.role == "process" else "models"].append(_entry(offer))
        except PluginError as error:
            if name is not None:
                raise
            listing["problems"].append(str(error))
    clashes = installed.clashes() if name is None else []
    if as_json:
        print_json({**listing, "problems": listing["problems"] + clashes})
    elif name is None:
        _print_listing(listing)
    else:
        print("\n".join(_details(offer) for offer in offers))
    if clashes:
        raise PluginError("\n".join(clashes))


def _offers_named(installed: "Registry", name: str) -> list["Offer"]:
    roles = dict.fromkeys(offer.role for offer in installed.offers if offer.name == name)
    if roles:
        return [installed.find(role, name) for role in roles]
    for failure in installed.failures:
        if failure.name == name:
            raise PluginError(str(failure))
    raise InputError(unknown_name("process or model", name, {o.name for o in installed.offers}))


def _entry(offer: "Offer") -> dict[str, Any]:
    from sstf.registry import load_model

    source = {"package": offer.origin.package, "version": offer.origin.version}
    if offer.role == "model":
        model = load_model(offer)
        kinds = {name: binding.process.kind for name, binding in model.processes.items()}
        return {"name": offer.name, **source, "description": model.description, "processes": kinds}
    fields = offer.value.model_fields
    return {
        "name": offer.name,
        **source,
        "description": inspect.cleandoc(offer.value.__doc__ or "").partition("\n")[0],
        "parameters": list(fields),
        "required": [key for key, field in fields.items() if field.is_required()],
    }


def _details(offer: "Offer") -> str:
    from sstf.registry import load_model

    if offer.role == "model":
        return f"# from {offer.origin}\n{load_model(offer).to_toml()}"
    lines = [f"{offer.name}, from {offer.origin}", "", inspect.cleandoc(offer.value.__doc__ or "")]
    lines += ["", "Parameters:"]
    for key, field in offer.value.model_fields.items():
        default = field.get_default()
        if field.is_required():
            lines.append(f"  {key} (required)")
        else:
            lines.append(f"  {key}" if default in (None, ()) else f"  {key} = {default!r}")
    return "\n".join(lines).replace("``", "`").replace("::\n", ":\n")


def _print_listing(listing: dict[str, list[Any]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    console = Console(markup=False, highlight=False, emoji=False)
    for key, heading, last in (
        ("processes", "process", "parameters"),
        ("models", "model", "description"),
    ):
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for column in (heading, "package", "version"):
            table.add_column(column, no_wrap=True)
        table.add_column(last, overflow="fold")
        for entry in listing[key]:
            text = ", ".join(entry[last]) if key == "processes" else entry[last]
            table.add_row(entry["name"], entry["package"], entry["version"] or "", text)
        console.print(table)
        console.print()
    for problem in listing["problems"]:
        warnings.warn(problem, SstfWarning, stacklevel=1)
