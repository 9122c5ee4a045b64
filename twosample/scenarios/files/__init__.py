"""Users' files, as people really save them. docs/file-formats.md gives the rules.

bytes -> `Rows` (text.py, workbook.py) -> `Grid` (layout.py, or npy.py) -> `Table` (values.py)
"""

from twosample.scenarios.files.reader import read_table
from twosample.scenarios.files.table import Table, match_columns

__all__ = ["Table", "match_columns", "read_table"]
