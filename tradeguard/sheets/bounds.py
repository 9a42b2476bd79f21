"""How much one file may hold. A small file can stand for a huge table, so each measure has a bound of its own."""

from dataclasses import dataclass

MEGABYTE = 1024 * 1024
MAX_BYTES = 16 * MEGABYTE
MAX_ROWS = 200_000
MAX_FILLED = 2_500_000
MAX_COLUMNS = 500
SAVE_AS = "Save it as CSV or xlsx."

_UNPACKED_RATIO = 4  # an xlsx may unpack to this many times the largest file
_CELLS_A_ROW = 40  # on average, over the largest number of rows
_BYTES_AN_ELEMENT = 16  # a spreadsheet's own XML has more than this, so its size is what binds


class Unreadable(ValueError):
    """The file as a whole can't be read. The message says why."""


@dataclass
class Allowance:
    most: int
    refusal: str
    spent: int = 0

    def spend(self, amount: int) -> None:
        self.spent += amount
        if self.spent > self.most:
            raise Unreadable(self.refusal.format(self.most))


class Budget:
    """All the sheets of a workbook draw on one."""

    def __init__(self, max_bytes: int, max_rows: int, max_filled: int) -> None:
        unpacked = max_bytes * _UNPACKED_RATIO
        self.rows = Allowance(max_rows, "The file has more than {:,} rows.")
        self.cells = Allowance(max_rows * _CELLS_A_ROW, "The file has more than {:,} cells, empty ones included.")
        self.filled = Allowance(max_filled, "The file has more than {:,} filled cells.")
        self.characters = Allowance(max_bytes, "The file's cells hold more than {:,} characters in all.")
        self.unpacked = Allowance(unpacked, f"The workbook unpacks to more than {unpacked // MEGABYTE} MB.")
        self.elements = Allowance(
            unpacked // _BYTES_AN_ELEMENT, "The workbook has more than {:,} cells, values and other XML elements."
        )
