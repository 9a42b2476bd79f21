"""The workbook of a firm that moves in."""

from tradeguard.sheets.writing import Sheet, workbook_bytes

ALGO = "HKCDW_HKDW_ALGO"


def sheets(accounts=300):
    """Its series never expire."""
    clients = [
        [f"{number:05}", f"客戶 {number}", "HKDW", "CLIENTS", "Retail", 1_000_000 + number if number % 2 else ""]
        for number in range(1, accounts)
    ]
    return {
        "Firms": [
            ["Participant", "Name", "Clearer", "Clearer name", "Safe preset"],
            ["HKDW", "Dah Wah Securities", "HKCDW", "大華證券", "Y"],
        ],
        "Groups": [
            ["Group", "Name", "Gross futures", "Futures order coefficient", "MAX_SIZE HSIF"],
            ["ALGO", "Algo desk", 50_000_000, 50, 20],
        ],
        "Trading IDs": [
            ["Trading ID", "Name", "Group", "Default account"],
            ["DW1001", "Algo server", "ALGO", "00001"],
            ["DW1002"],
        ],
        "Accounts": [
            ["Account", "Name", "Participant", "Parent", "Template", "Credit line"],
            *clients,
            ["CLIENTS", "=All clients"],
        ],
        "Templates": [["Template", "Credit line", "Maximum loss", "MAX_LONG HSIF"], ["Retail", 500_000, 100_000, 50]],
        "Limits": [["Group", "Limit", "Value", "Remove", "Tradable"], ["ALGO", "ORDER_RATE", 500]],
        "Series": [
            ["series", "kind", "type", "class", "underlying", "expiry", "multiplier", "tick", "settlement", "currency"],
            ["HSIZ9", "future", "HSIF", "HSIFUT", "HSI", "2099-12-30", 50, 1, 26000],
            ["GDUZ9", "future", "GDUF", "GDUFUT", "GDU", "2099-12-30", 1000, "0.01", "85.5", "USD"],
        ],
        "Rates": [["series", "long_umr", "short_umr", "margin"], ["HSIZ9", *[100_000] * 3], ["GDUZ9", *[40_000] * 3]],
        "Currencies": [["Currency", "Rate"], ["USD", "7.8"]],
    }


def workbook(rows_by_sheet):
    return workbook_bytes(Sheet(title, rows) for title, rows in rows_by_sheet.items())
