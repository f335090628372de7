"""Estimates the parameters of lives, and gathers the figures that they are fitted to."""
