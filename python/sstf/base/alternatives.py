"""The Trustees' three sets of assumptions."""

ALTERNATIVES = ("intermediate", "low-cost", "high-cost")
