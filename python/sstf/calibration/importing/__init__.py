"""Baselines built from the files that the agencies publish."""
