"""CBO's (2005) processes for asset returns, for any model whose fund holds more than Treasuries."""

from sstf.models.binding import Binding
from sstf.models.builtin import published

#: The geometric-mean real return less the real interest rate, in points, from the paper's history.
#: Its ten-year rate averages 2.8. Equities have a mean log return of 0.068, which is 7.0%. Bonds
#: average 3.8% with a deviation of 7.8, which compounds at 3.5%.
SPREADS = {"equity_return": 4.2, "corporate_bond_return": 0.7}


def return_bindings() -> dict[str, Binding]:
    """Bindings for `equity_return` and `corporate_bond_return`, by process name.

    Both move ln(1 + real return), so a driver's centre is its geometric mean. Bonds keep only the
    noise of table A-3, whose other terms need the `cbo` model's own economy.
    """
    processes = published("cbo").processes
    bonds = processes["corporate_bond_return"].model_copy(update={"loadings": None})
    return {"equity_return": processes["equity_return"], "corporate_bond_return": bonds}
