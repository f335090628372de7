"""The reader that the validation uses."""

from sstf.readers.ssa import read_life_table as read_life_table
