"""Baselines fitted to the agencies' figures."""
