"""The drivers, with their ultimate values in the embedded baseline."""

from sstf.base.alternatives import ALTERNATIVES
from sstf.base.drivers import DRIVERS
from sstf.plan.centres import MORTALITY
from sstf.plan.plan import make_plan
from sstf.scenario import Scenario
from tools.docs.tables import table


def text() -> str:
    """The table."""
    ultimates = [make_plan(Scenario(alternative=name)).centres.ultimates for name in ALTERNATIVES]
    about = {name: (driver.unit, str(driver.phase_in)) for name, driver in DRIVERS.items()}
    about[MORTALITY] = (about[MORTALITY][0], "")
    rows = (
        [f"`{name}`", unit, *(f"{round(values[name], 2):g}" for values in ultimates), years]
        for name, (unit, years) in about.items()
    )
    return table(["driver", "unit", *ALTERNATIVES, "years to phase in"], rows)
