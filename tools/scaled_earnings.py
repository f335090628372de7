"""Estimates the example earners' curve of earnings by age.

Usage: python -m tools.scaled_earnings DATA_FOLDER
"""

import sys
from pathlib import Path

import polars as pl

from sstf.calibration.curves import fit_curve

TARGET = Path(__file__).parent.parent / "python" / "sstf" / "scoring" / "scaled_earnings.toml"


def estimate(data: Path) -> str:
    """The text of the file: the least-squares broken line through the medium earner's factors."""
    factors = pl.read_csv(data / "labor" / "scaled_earnings_factors.csv").filter(worker="medium")
    ages, earnings = fit_curve(factors["age"].to_numpy(), factors["factor"].to_numpy(), exact=False)
    return (
        "# A medium earner's earnings over the wage index, linear between these ages. Fitted by\n"
        "# tools/scaled_earnings.py from the scaled factors of SSA's Actuarial Note 3.\n"
        f"ages = {[int(age) for age in ages]}\n"
        f"earnings = {earnings.round(3).tolist()}\n"
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    TARGET.write_text(estimate(Path(sys.argv[1])), encoding="utf-8")
