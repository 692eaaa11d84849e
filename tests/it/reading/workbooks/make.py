"""Writes the workbooks beside this file, with made-up rows. Needs openpyxl, xlwt and odfpy."""

import datetime
from pathlib import Path
from typing import Any

import openpyxl  # type: ignore[import-untyped]
import xlwt  # type: ignore[import-untyped]
from odf import opendocument, table, text  # type: ignore[import-untyped]

Sheets = dict[str, list[list[Any]]]

# The first five are the samples of src/data/tests/mod.rs.
LAYOUTS: Sheets = {
    "trials": [["n_x", "n_y", "choice"], [2, 0, True], [0, 1.5, False], [2, 0, False], [2, 0, True]],
    "counts": [["n_x", "n_y", "chose_x", "chose_y"], [2, 0, 7, 3], [0, 1.5, 1, 4], [2, 0, 1, 0]],
    "shares": [["n_x", "n_y", "p_x"], [2, 0, 0.75], [0, 1.5, 0.125], [2, 0, 0.5]],
    "groups": [
        ["group_size", "replicas_x", "replicas_y", "type_x", "type_y", "went_x", "groups"],
        [2, 1, 0, "grün", None, 2, 5],
        [2, 1, 0, "grün", None, 0, 1],
        [1, 1, 2, None, "big", 1, 3],
    ],
    "options": [["n_left", "n_mid", "n_right", "choice"], [2, 0, 1, "left"], [0, 1.5, 1, "right"], [2, 0, 1, "mid"]],
    "dates": [["n_x", "n_y", "p_x"], [2, 0, 0.5], [datetime.date(2024, 5, 1), 0, 0.5]],
}
ONE_TABLE: Sheets = {"notes": [["Made-up rows"], ["see the next sheet"]], "empty": [], "data": LAYOUTS["counts"]}


def below_a_title(rows: list[list[Any]]) -> list[list[Any]]:
    return [["Tank 3"], [], *([None, *row] for row in rows)] if rows else []


def write_xlsx(sheets: Sheets, path: Path) -> None:
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in below_a_title(rows):
            sheet.append(row)
    if "shares" in sheets:
        for cell in book["shares"]["D"]:
            cell.number_format = "0%"
    book.save(path)


def write_xls(sheets: Sheets, path: Path) -> None:
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(below_a_title(rows)):
            for across, value in enumerate(row):
                form = "D-MMM" if isinstance(value, datetime.date) else "General"
                sheet.write(down, across, value, xlwt.easyxf(num_format_str=form))
    book.save(path)


def ods_cell(value: Any) -> Any:
    if value is None:
        return table.TableCell()
    if isinstance(value, bool):
        return table.TableCell(valuetype="boolean", booleanvalue=str(value).lower())
    if isinstance(value, datetime.date):
        return table.TableCell(valuetype="date", datevalue=value.isoformat())
    if not isinstance(value, str):
        return table.TableCell(valuetype="float", value=value)
    cell = table.TableCell(valuetype="string")
    cell.addElement(text.P(text=value))
    return cell


def write_ods(sheets: Sheets, path: Path) -> None:
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in below_a_title(rows):
            cells = table.TableRow()
            for value in row or [None]:
                cells.addElement(ods_cell(value))
            sheet.addElement(cells)
        book.spreadsheet.addElement(sheet)
    book.save(path)


if __name__ == "__main__":
    folder = Path(__file__).parent
    write_xlsx(LAYOUTS, folder / "layouts.xlsx")
    write_xls(LAYOUTS, folder / "layouts.xls")
    write_ods(LAYOUTS, folder / "layouts.ods")
    write_xlsx(ONE_TABLE, folder / "one-table.xlsx")
