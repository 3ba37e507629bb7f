"""A small procedure with a column of each kind, and files to read with it."""

from types import SimpleNamespace

from openpyxl import Workbook

from procedures.procedure import SheetColumn
from procedures.steps import Read
from station.files import read_sheet

CLEAN = "cycle,series,load,reading,unit\n1,X4',0,0.010,g\n2,Prüf,2 kg,10000.005,g\n3,X4',0.5 kg,-20.125,g\n"


def _plan(job):
    yield Read("balance", "g", {"series": "X4'"})


PROCEDURE = SimpleNamespace(
    columns=[SheetColumn("cycle", "integer"), SheetColumn("series"), SheetColumn("load", "quantity", True)],
    plan=_plan,
)


def read(path):
    return read_sheet(path, PROCEDURE, SimpleNamespace(unit="kg"))


def saved(folder, content, name="sheet.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode("utf-8"))
    return path


def workbook(folder, *sheets, formats=None):
    book = Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        for cell, number_format in (formats or {}).items():
            sheet[cell].number_format = number_format
    book.save(folder / "sheet.xlsx")
    return folder / "sheet.xlsx"


def content_of(observations):
    return [(dict(each.columns), str(each.value)) for each in observations.readings]
