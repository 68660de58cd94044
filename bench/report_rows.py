"""Writes a template, and then for each line of input that many rows with openpyxl, answered with the milliseconds."""

import sys
import time
from datetime import datetime

from openpyxl import Workbook, load_workbook

template = Workbook()
template.active.append([":Item:", ":Qty:", ":Price:", ":Day:", "=B1*C1"])
template.active.append(["Total", None, None, None, "=SUM(E1:E1)"])
template.save("rows.xlsx")

for line in sys.stdin:
    if line.strip() == "count":
        print(sum(1 for _ in load_workbook("filled.xlsx", read_only=True).active.values) - 1, flush=True)
        continue
    start = time.perf_counter()
    # Its quickest way, which keeps no row in memory.
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in range(1, int(line) + 1):
        sheet.append([f"Item {row}", row, 1.25, datetime(2026, 3, 2), f"=B{row}*C{row}"])
    book.save("openpyxl.xlsx")
    print((time.perf_counter() - start) * 1000, flush=True)
