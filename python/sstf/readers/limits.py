"""The largest input that is read. Each limit is checked before memory is taken for the input."""

MIB = 2**20

FILE_BYTES = 64 * MIB
TOML_BYTES = 4 * MIB
EARNINGS_BYTES = 4 * MIB
UNPACKED_BYTES = 128 * MIB
WORKBOOK_PARTS = 10_000
CELLS = 5_000_000
COLUMNS = 16_384
LINE_BYTES = MIB
