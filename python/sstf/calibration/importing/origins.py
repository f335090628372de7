"""Where each part of an imported baseline came from."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field

from sstf.base.errors import SstfWarning
from sstf.calibration.importing.supplied import Source

#: Each part of a baseline, with the Trustees' tables that give it or scale it.
PARTS: dict[str, tuple[str, ...]] = {
    "fertility_and_mortality_paths": ("fertility_mortality",),
    "immigration_paths": ("immigration",),
    "inflation_and_wage_paths": ("economy",),
    "unemployment_path": ("economic_factors",),
    "interest_paths": ("economy", "economic_factors"),
    "starting_population": ("population",),
    "marital_status": (),
    "death_rates": ("life_expectancy",),
    "mortality_decline_by_age": (),
    "ages_of_mothers": (),
    "ages_of_migrants": ("population",),
    "covered_workers": ("workers",),
    "wage_index_payroll_and_gdp": ("economic_variables",),
    "oasi_beneficiaries": ("oasi_beneficiaries",),
    "di_beneficiaries": ("di_beneficiaries",),
    "cost_and_income_rates": ("rates",),
    "tax_rates_and_tax_on_benefits": ("income_components",),
    "income_in_dollars": ("dollars", "economic_variables", "income_components"),
    "reserves": ("operations",),
    "reserves_by_fund": ("fund_ratios", "operations", "rates", "economic_variables"),
    "work_disability_and_benefit_profiles": (),
}
#: The parts whose detail by age the tables lack, so that they can only scale the embedded one.
SCALED = (
    "starting_population",
    "death_rates",
    "ages_of_migrants",
    "covered_workers",
    "oasi_beneficiaries",
    "di_beneficiaries",
)


@dataclass
class Origins:
    """Filled in as an import goes on. ``kept`` are the profiles that alignment must leave."""

    parts: dict[str, str]
    notes: list[str] = field(default_factory=list)
    used: list[Source] = field(default_factory=list)
    kept: set[str] = field(default_factory=set)

    def take(self, part: str, sources: Sequence[Source], detail: str) -> None:
        """Record that a part is from these files."""
        names = ", ".join(dict.fromkeys(source.name for source in sources))
        self.parts[part] = f"{names} ({detail})"
        for source in dict.fromkeys(sources):
            if source.file.country and source not in self.used:
                self.warn(
                    f"{source.name} is for {source.country}, not the United States, whose funds "
                    f"and law its figures now join ({part.replace('_', ' ')}). To project another "
                    "country, use sstf.project_population."
                )
        self.used += sources

    def warn(self, message: str) -> None:
        """Warn now, and keep the warning with the baseline."""
        warnings.warn(message, SstfWarning, stacklevel=2)
        self.notes.append(message)
