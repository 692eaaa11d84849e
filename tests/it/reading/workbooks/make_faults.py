"""Writes faults.xlsx, .xls and .ods, whose made-up sheets invite a misreading, and has LibreOffice save them
again as calculated.xlsx, .xls and .ods. Also needs openpyxl, xlwt and odfpy."""

import datetime
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import openpyxl  # type: ignore[import-untyped]
import xlwt  # type: ignore[import-untyped]
from make import ods_cell
from odf import opendocument, table  # type: ignore[import-untyped]


@dataclass
class Sheet:
    rows: list[list[Any]]
    # Rows and columns count from 0.
    hidden_row: int | None = None
    # From the first row of data: the first column, and how many rows and columns.
    merged: tuple[int, int, int] | None = None


def is_formula(value: Any) -> bool:
    return isinstance(value, str) and value.startswith("=")


COUNTS: list[list[Any]] = [["n_x", "n_y", "chose_x", "chose_y"], [1, 0, 13, 7], [2, 0, 16, 4], [3, 0, 18, 2]]
GROUPS = ["group_size", "replicas_x", "type_x", "went_x"]
MIDNIGHT, TEN = datetime.datetime(2024, 3, 1), datetime.datetime(2024, 3, 1, 10)
STEPS = [datetime.timedelta(seconds=seconds) for seconds in (61, 0, -60)]
SHEETS = {
    "uncalculated": Sheet([["n_x", "n_y", "choice"], [2, "=3-A2", "x"], [1, "=3-A3", "y"]]),
    "totals": Sheet([*COUNTS, [f"=SUM({column}2:{column}4)" for column in "ABCD"]]),
    "hidden": Sheet(COUNTS, hidden_row=2),
    "merged": Sheet([GROUPS, [2, 1, "big", 2], [2, 1, None, 1], [2, 1, None, 2]], merged=(2, 3, 1)),
    "merged count": Sheet([COUNTS[0], [1, 0, 13, 7], [2, 0, None, 4]], merged=(2, 2, 1)),
    "merged sides": Sheet([["went_x", "went_y", "tank"], [6, None, "A"], [2, 8, "B"]], merged=(0, 1, 2)),
    "times": Sheet(
        [["trial", "clock", "moment", "choice"], *([1, (TEN + step).time(), MIDNIGHT + step, "x"] for step in STEPS)]
    ),
}


def write_xlsx(path: Path) -> None:
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in SHEETS.items():
        sheet = book.create_sheet(name)
        for row in content.rows:
            sheet.append(row)
        if content.hidden_row is not None:
            sheet.row_dimensions[content.hidden_row + 1].hidden = True
        if content.merged:
            column, rows, columns = content.merged
            sheet.merge_cells(start_row=2, end_row=1 + rows, start_column=column + 1, end_column=column + columns)
    book.save(path)


def write_xls(path: Path) -> None:
    book = xlwt.Workbook()
    forms = {datetime.time: "h:mm:ss", datetime.datetime: "YYYY-MM-DD h:mm:ss"}
    for name, content in SHEETS.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(content.rows):
            for across, value in enumerate(row):
                if content.merged and (down, across) == (1, content.merged[0]):
                    sheet.write_merge(1, content.merged[1], across, across + content.merged[2] - 1, value)
                elif value is not None:
                    style = xlwt.easyxf(num_format_str=forms.get(type(value), "General"))
                    sheet.write(down, across, xlwt.Formula(value[1:]) if is_formula(value) else value, style)
        if content.hidden_row is not None:
            sheet.row(content.hidden_row).hidden = True
    book.save(path)


def write_ods(path: Path) -> None:
    book = opendocument.OpenDocumentSpreadsheet()
    for name, content in SHEETS.items():
        sheet = table.Table(name=name)
        for down, row in enumerate(content.rows):
            cells = table.TableRow(visibility="collapse" if down == content.hidden_row else "visible")
            for across, value in enumerate(row):
                if is_formula(value):
                    cell = table.TableCell(
                        formula="of:" + value.replace("(", "([.").replace(":", ":.").replace(")", "])")
                    )
                elif isinstance(value, datetime.time):
                    cell = table.TableCell(valuetype="time", timevalue=value.strftime("PT%HH%MM%SS"))
                else:
                    cell = table.CoveredTableCell() if value is None else ods_cell(value)
                if content.merged and (down, across) == (1, content.merged[0]):
                    cell.setAttribute("numberrowsspanned", content.merged[1])
                    cell.setAttribute("numbercolumnsspanned", content.merged[2])
                cells.addElement(cell)
            sheet.addElement(cells)
        book.spreadsheet.addElement(sheet)
    book.save(path)


if __name__ == "__main__":
    folder = Path(__file__).parent
    write_xlsx(folder / "faults.xlsx")
    write_xls(folder / "faults.xls")
    write_ods(folder / "faults.ods")
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copy(folder / "faults.xlsx", Path(scratch) / "calculated.xlsx")
        for form in ("xlsx", "xls", "ods"):
            subprocess.check_call(["soffice", "--headless", "--convert-to", form, "--outdir", folder, copy])
