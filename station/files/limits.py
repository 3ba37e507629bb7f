"""How large a user's file may be: far above real use, and small enough to refuse a wrong file at once."""

TOML_BYTES = 2_000_000
TABLE_BYTES = 20_000_000
UNPACKED_BYTES = 50_000_000
LINE_CHARACTERS = 20_000
ROWS = 100_000
CELLS = 2_000_000
ROWS_ABOVE_HEADER = 100
WEIGHTS = 10_000
