"""Prints what openpyxl or python-docx reads in a file, as JSON."""

import json
import sys
import zipfile

import docx
import openpyxl
from docx.table import Table
from lxml import etree


def sheet_facts(sheet):
    return {
        "rows": [list(row) for row in sheet.iter_rows(values_only=True)],
        "cells": {
            cell.coordinate: [cell.data_type, cell.number_format, cell.fill.fgColor.rgb]
            for row in sheet.iter_rows(max_row=20)
            for cell in row
        },
        "heights": {number: row.height for number, row in sheet.row_dimensions.items()},
        "merged": sorted(map(str, sheet.merged_cells.ranges)),
        "formats": [[str(one.sqref), one.rules[0].formula] for one in sheet.conditional_formatting],
        "validations": [str(one.sqref) for one in sheet.data_validations.dataValidation],
        "comments": [cell.coordinate for row in sheet.iter_rows() for cell in row if cell.comment],
        "links": [cell.coordinate for row in sheet.iter_rows() for cell in row if cell.hyperlink],
        "tables": dict(sheet.tables.items()),
        "header": sheet.oddHeader.center.text,
        "printArea": sheet.print_area,
        "pictures": len(sheet._images),
        "charts": [[chart.anchor._from.row + 1, chart.series[0].val.numRef.f] for chart in sheet._charts],
    }


def document_facts(document):
    lines = []
    for block in document.iter_inner_content():
        is_table = isinstance(block, Table)
        lines += [[cell.text for cell in row.cells] for row in block.rows] if is_table else [block.text]
    cells = (cell for table in document.tables for row in table.rows for cell in row.cells)
    paragraphs = [*document.paragraphs, *(paragraph for cell in cells for paragraph in cell.paragraphs)]
    return {
        "lines": [line for line in lines if line],
        "bold": [run.text for paragraph in paragraphs for run in paragraph.runs if run.bold and run.text],
        "header": document.sections[0].header.paragraphs[0].text,
        "pictures": len(document.inline_shapes),
    }


path = sys.argv[1]
with zipfile.ZipFile(path) as parts:
    for name in parts.namelist():
        if name.endswith((".xml", ".rels")):
            etree.fromstring(parts.read(name))
if path.endswith(".docx"):
    facts = document_facts(docx.Document(path))
else:
    facts = [sheet_facts(sheet) for sheet in openpyxl.load_workbook(path, data_only="--values" in sys.argv)]
print(json.dumps(facts, default=str))
