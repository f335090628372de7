"""Tests of the models' probabilities against what happened."""
