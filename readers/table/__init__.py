"""The one reader for every table that users bring. docs/tables.md says what it accepts."""

from .table import Table as Table
from .table import read_table as read_table
