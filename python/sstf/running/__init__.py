"""The calls that run plans and hand back results."""
