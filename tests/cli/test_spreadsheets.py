import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt

from nearreg.files.reader import Reader
from nearreg.files.request import Role

SHEETS = {
    "kernel": [[1.5, 2], [0.1, 4]],
    "run": [["Gain", 2], [], ["t", "U"], ["s", "V"], [1, 1 / 3], [2, -7], ["Total", -6.67]],
    "nothing": [],
}


def save(path, sheets):
    if path.suffix != ".xls":
        with pd.ExcelWriter(path) as writer:
            for name, rows in sheets.items():
                frame = pd.DataFrame([dict(enumerate(row)) for row in rows])
                frame.to_excel(writer, sheet_name=name, header=False, index=False)
        return
    workbook = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                sheet.write(i, j, value)
    workbook.save(path)


def read(path, pick="", role=Role.VECTOR, limit=1):
    return Reader(limit, None).read(f"{path}{pick}", role).tolist()


@pytest.fixture(params=["xlsx", "xls", "ods"])
def path(request, tmp_path):
    return tmp_path / f"book.{request.param}"


def test_sheets_and_columns(path):
    save(path, SHEETS)
    assert read(path, ":kernel", Role.MATRIX) == SHEETS["kernel"]
    for pick in (":U", ":run!U", ":run!2"):
        assert read(path, pick) == pytest.approx([1 / 3, -7], rel=1e-15)
    with pytest.raises(ValueError, match="which sheet is meant: it has kernel, run;"):
        read(path)


@pytest.mark.parametrize(
    ("cell", "message"), [("", "a value is missing"), ("1,234", "is not a"), (True, "is not a")]
)
def test_a_cell_that_is_no_number_is_named_by_its_row(path, cell, message):
    save(path, {"K": [[], [1, 2, 3], [4, cell, 6], [7, 8, 9]]})
    with pytest.raises(ValueError, match=f"line 3: .*{message}"):
        read(path, role=Role.MATRIX)


def test_far_apart_cells_are_refused_before_they_are_loaded(tmp_path, monkeypatch):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["ZZ90000"] = 1
    workbook.save(tmp_path / "far.xlsx")
    with zipfile.ZipFile(tmp_path / "far.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            '<table:table><table:table-row table:number-rows-repeated="90000"><table:table-cell '
            'table:number-columns-repeated="700" office:value-type="float" office:value="1"/>'
            "</table:table-row></table:table>",
        )
    monkeypatch.setattr("python_calamine.CalamineWorkbook", None)
    for name in ("far.xlsx", "far.ods"):
        with pytest.raises(ValueError, match="size limit of 100 MiB"):
            read(tmp_path / name, limit=100)
