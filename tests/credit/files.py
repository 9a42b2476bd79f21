"""Accounts and a risk parameter file for the small world."""

from tests.sheets.span_files import Combined, Item, fixed, zipped

FIRM, CLIENT, SECOND, THEIRS = "HKCZZA_FILES", "HKCZZA_CLIENT", "HKCZZA_SECOND", "HKCABC_CLIENT"
ARRAYS = zipped(rpci=fixed([Combined("HSI", [Item("HSI", "202612"), Item("HSI", "202701")])], "20261116"))


def accounts():
    ours = {"op": "account", "clearer": "HKCZZA", "participant": "HKZZA", "parent": FIRM}
    yield {"op": "account", "account": FIRM, "clearer": "HKCZZA"}
    yield ours | {"account": CLIENT}
    yield ours | {"account": SECOND, "code": "007"}
    yield {"op": "account", "account": THEIRS, "clearer": "HKCABC", "participant": "HKABC"}
