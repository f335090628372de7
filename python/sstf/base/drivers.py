"""The drivers: the uncertain inputs of a projection, their units and their hard limits."""

from dataclasses import dataclass

SEXES = ("male", "female")

#: First age of each of Study 117's 21 mortality groups.
MORTALITY_GROUP_STARTS = (0, 1, *range(5, 100, 5))


@dataclass(frozen=True)
class Driver:
    """One input by year.

    ``limits`` keep the projection meaningful. An assumption outside them is an error; a simulated
    value outside them is clipped and counted. A new ultimate value is reached in ``phase_in``
    years.
    """

    name: str
    unit: str
    limits: tuple[float, float]
    phase_in: int = 10
    components: tuple[str, ...] = ("",)

    @property
    def width(self) -> int:
        """The number of series that the driver consists of."""
        return len(self.components)


_MORTALITY_GROUPS = tuple(f"{sex}_{age}" for sex in SEXES for age in MORTALITY_GROUP_STARTS)

#: In the order of the engine's driver columns.
DRIVERS = {
    driver.name: driver
    for driver in (
        Driver("fertility", "children per woman", (0.0, 10.0), 15),
        Driver("mortality_improvement", "percent a year", (-100.0, 50.0), 1, _MORTALITY_GROUPS),
        Driver("legal_immigration", "thousands a year", (0.0, 20_000.0), 1),
        Driver("legal_emigration", "thousands a year", (0.0, 20_000.0), 1),
        Driver("other_immigration", "thousands a year, net", (-20_000.0, 20_000.0), 5),
        Driver("unemployment", "percent", (0.0, 50.0), 3),
        Driver("inflation", "percent a year", (-50.0, 100.0), 2),
        Driver("real_interest", "percent a year", (-50.0, 100.0), 5),
        Driver("real_wage_growth", "percent a year", (-50.0, 100.0), 5),
        Driver("disability_incidence", "per thousand exposed", (0.0, 50.0), 10, SEXES),
        Driver("disability_recovery", "per thousand disabled", (0.0, 100.0), 10, SEXES),
        Driver("earnings_share_growth", "percent a year", (-50.0, 50.0), 5),
        Driver("equity_return", "percent a year, real", (-99.0, 1000.0), 1),
        Driver("corporate_bond_return", "percent a year, real", (-99.0, 1000.0), 1),
        Driver("taxable_share", "percent of covered earnings", (50.0, 100.0), 10),
    )
}
