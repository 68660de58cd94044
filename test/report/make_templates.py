"""Writes the tests' templates into the working folder, with openpyxl and python-docx."""

import docx
from docx.shared import Pt
from openpyxl import Workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font, PatternFill
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.table import Table
from PIL import Image as Picture


def picture():
    Picture.new("RGB", (40, 20), "teal").save("logo.png")
    return "logo.png"


def sheet_of(rows, title="Sheet"):
    book = Workbook()
    book.active.title = title
    for row in rows:
        book.active.append(row)
    return book, book.active


def invoice_workbook():
    book, sheet = sheet_of(
        [
            ["Invoice for :Client:"],
            [":Date:", 0.2, ":Paid:", ":Nobody:"],
            ["Item", "Qty", "Price", "Amount", "Running", "Share", "Note"],
            [":Item:", ":Qty:", ":Price:", "=B4*C4", "=SUM(D$4:D4)", "=D4/D5", ":Note:"],
            ["Total", "=SUM(B4)", None, "=SUM(D4:D4)"],
            ["With tax", None, None, '=D5*(1+B2)&" in D4"'],
        ],
        "Bob's bill",
    )
    sheet["A1"].font = Font(bold=True, size=16)
    sheet["A2"].number_format = "dd.mm.yyyy"
    sheet["C4"].number_format = sheet["D4"].number_format = "#,##0.00"
    sheet["A4"].fill = PatternFill("solid", fgColor="FFEEDD")
    sheet.row_dimensions[4].height = 22
    for area in ("A1:D1", "G4:H4", "A6:C6"):
        sheet.merge_cells(area)
    sheet.conditional_formatting.add("D4", FormulaRule(formula=["D4>$D$5/2"], font=Font(color="FF0000")))
    sheet.add_data_validation(DataValidation(type="whole", operator="greaterThan", formula1="0", sqref="B4"))
    sheet["A5"].comment = Comment("Before tax", "Accounts")
    sheet["A6"].hyperlink = "https://example.com/tax"
    sheet.oddHeader.center.text = "For :Client:"
    sheet.oddFooter.center.text = "Page &P"
    sheet.print_area = "A1:H24"
    chart = BarChart()
    chart.add_data(Reference(sheet, 4, 4, 4, 4))
    chart.set_categories(Reference(sheet, 1, 4, 1, 4))
    chart.title = "Sales to :Client:"
    sheet.add_chart(chart, "A8")
    sheet.add_image(Image(picture()), "F1")
    book.defined_names["Amounts"] = DefinedName("Amounts", attr_text="'Bob''s bill'!$D$4")
    book.create_sheet("Summary").append(["='Bob''s bill'!D5", "=SUM(Amounts)", "=COUNT('Bob''s bill'!B4:B4)", "=D5"])
    book.save("invoice.xlsx")
    book.template = True
    book.save("invoice.xltx")


def other_workbooks():
    book, sheet = sheet_of([["Item", "Qty"], [":Item:", ":Qty:"], [], ["=SUM(Lines[Qty])"]])
    sheet.add_table(Table(displayName="Lines", ref="A1:B2"))
    book.save("table.xlsx")
    rows = [[":Name:", None, "=SUBTOTAL(9,C3:C3)"], ["Item", "Qty"], [":Item:", ":Name:", ":Qty:"], ["=SUBTOTAL(9,C3)"]]
    sheet_of(rows)[0].save("groups.xlsx")
    rows = [["Top"], [":From:"], ["Size", ">", 5], [], ["Name = Ann :To:"], [":Item:", ":Qty:"], ["Sum", "=SUM(B6:B6)"]]
    sheet_of(rows)[0].save("steps.xlsx")
    sheet_of([[":Income.Name:"], ["and"], [":Costs.Name:"], [":Client.City:"], [":Tags:"]])[0].save("lists.xlsx")


def table_in(document, rows):
    table = document.add_table(len(rows), len(rows[0]), "Table Grid")
    for row, texts in zip(table.rows, rows, strict=True):
        for cell, text in zip(row.cells, texts, strict=True):
            cell.text = text
    return table


def documents():
    document = docx.Document()
    title = document.add_paragraph("Invoice for :Cl")
    title.add_run("ie").italic = True
    title.add_run("nt: at 10:30:00").font.size = Pt(14)
    document.add_paragraph(":Date: :Paid: :Nobody:")
    document.add_picture(picture())
    table = table_in(document, [["Item", "Qty", "Note"], ["", ":Qty:", ":Note:"], ["Total", "", ""]])
    table.cell(1, 0).paragraphs[0].add_run(":Item:").bold = True
    document.add_paragraph(":Item: costs :Price:", "List Bullet")
    document.add_paragraph("The end")
    document.sections[0].header.paragraphs[0].text = "For :Client:"
    document.save("invoice.docx")

    document = docx.Document()
    document.add_heading(":Name:", 2)
    table_in(document, [["Item", "Of", "Qty"], [":Item:", ":Name:", ":Qty:"]])
    document.add_paragraph("The end")
    document.save("groups.docx")

    document = docx.Document()
    for text in ("Top", ":From:", "Size\t>\t5", "", "Name = Ann :To:"):
        document.add_paragraph(text)
    table_in(document, [[":Item:", ":Qty:"], ["Sum", ""]])
    document.save("steps.docx")


invoice_workbook()
other_workbooks()
documents()
