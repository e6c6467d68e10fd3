"""xlsx, xls and ods sheets.

calamine lays a sheet out as one rectangle, so a stray cell in a far corner would cost gigabytes.
Each zipped sheet is therefore measured first.
"""

import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

import pandas as pd
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from calculators import InputError
from vaplan.tables import limits
from vaplan.tables.grid import Grid, assemble, mixed_column, text_column
from vaplan.tables.words import column_letter

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WIDE_CELL = re.compile(rb""" r=["']([A-Z]{2,3})\d""")
_ROW_NUMBER = re.compile(rb""" r=["'][A-Z]*(\d+)["']""")
_PADDED_FORMAT = re.compile(rb'formatCode="00+"')
_LOCKED = "The workbook is protected by a password. Save a copy without one."
_SHARED_TEXT_BYTES = 200 * 2**20


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError(_LOCKED) from None
    except BaseException as error:  # A panic in calamine is not an Exception.
        raise limits.damaged() from error


def _check_ods(archive: zipfile.ZipFile) -> None:
    """Refuse a file whose filled cells span more than the limit. calamine opens all its sheets at once."""
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise InputError(_LOCKED)
    row = column = height = width = earlier = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, height, width, earlier
        if tag == "table:table":
            row, height, width, earlier = 0, 0, 0, earlier + height * width
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag.endswith("table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                height, width = row, max(width, column)
                if earlier + height * width > limits.WORKBOOK_CELLS:
                    raise InputError(
                        f"With cell {column_letter(column - 1)}{row} the workbook spans more than "
                        f"{limits.WORKBOOK_CELLS:,} cells. Delete any stray cell, or save the sheet as CSV."
                    )

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(archive.open("content.xml"))


def _sheet_path(archive: zipfile.ZipFile, name: str) -> str:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = next(s for s in sheets if s.get("name") == name)
    link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(item.attrib["Target"] for item in links if item.get("Id") == link)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _pieces(archive: zipfile.ZipFile, path: str) -> Iterator[bytes]:
    with archive.open(path) as stream:
        yield from iter(lambda: stream.read(2**19), b"")


def _extent(pieces: Iterator[bytes]) -> tuple[int, int]:
    """A sheet's last row and a bound on its last column, without parsing it."""
    height, letters, tail = 0, {b"Z"}, b""
    for fresh in pieces:
        piece, tail = tail + fresh, fresh[-40:]
        letters.update(_WIDE_CELL.findall(piece))
        last = max(piece.rfind(b' r="'), piece.rfind(b" r='", -4000), 0)
        height = max([height, *map(int, _ROW_NUMBER.findall(piece[max(last - 500, 0) :]))])
    return height, max(sum((c - 64) * 26**at for at, c in enumerate(reversed(name))) for name in letters)


def _needs_slow_reader(archive: zipfile.ZipFile, name: str) -> bool:
    """Whether an xlsx sheet is mostly empty space, or may show numbers with leading zeros."""
    path = _sheet_path(archive, name)
    height, width = _extent(_pieces(archive, path))
    large = archive.getinfo(path).file_size > 80 * 2**20
    if large or height * width > 4_000_000:
        cells = sum(piece.count(b"</c>") or piece.count(b":c>") for piece in _pieces(archive, path))
        if cells > limits.WORKBOOK_CELLS:
            raise limits.too_large(f"over {limits.WORKBOOK_CELLS:,} cells")
        # With no column past Z the rectangle stays under 900 MB, and most real sheets are far narrower.
        if height * width > (30 if width == 26 else 2) * cells:
            return True
    styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    return bool(_PADDED_FORMAT.search(styles))


def _read_cell_by_cell(data: bytes, name: str) -> Grid:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):
        sheet = load_workbook(io.BytesIO(data), read_only=True, data_only=True)[name]
        sheet.reset_dimensions()
        found: dict[int, tuple[list[int], list[Any]]] = {}
        for cell in (c for row in sheet.iter_rows() for c in row if c.value is not None):
            padded = type(cell.value) is int and re.fullmatch("00+", cell.number_format)
            rows, values = found.setdefault(cell.column - 1, ([], []))
            rows.append(cell.row)
            values.append(str(cell.value).zfill(len(cell.number_format)) if padded else cell.value)
    used = sorted({row for rows, _ in found.values() for row in rows})
    limits.check_shape(len(used), len(found), limits.WORKBOOK_CELLS)
    columns = {
        at: text_column(mixed_column(values)).set_axis(rows).reindex(used, fill_value="")
        for at, (rows, values) in sorted(found.items())
    }
    return Grid(pd.DataFrame(columns))


class Workbook:
    """An open workbook. `sheets` has every worksheet and `visible` those not hidden."""

    def __init__(self, data: bytes) -> None:
        self._data, self._xlsx = data, False
        with _refusing_damage():
            if data.startswith(ZIP):
                with limits.opened_zip(data) as archive:
                    self._check_archive(archive)
            elif "EncryptedPackage".encode("utf-16-le") in data:
                raise InputError(_LOCKED)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [s.name for s in sheets]
        self.visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible] or self.sheets

    def _check_archive(self, archive: zipfile.ZipFile) -> None:
        names = archive.namelist()
        self._xlsx = "xl/workbook.xml" in names
        if self._xlsx:
            others = (m for m in archive.infolist() if not re.match("xl/(worksheets|media)/", m.filename))
            limits.check_size(sum(member.file_size for member in others), _SHARED_TEXT_BYTES)
        elif "content.xml" in names:
            _check_ods(archive)
        elif "encrypted-package" in names:
            raise InputError(_LOCKED)
        else:
            raise InputError(
                "This archive is not an xlsx or ods workbook. Unpack it, or save the table as .xlsx."
            )

    def grid(self, name: str) -> Grid:
        with _refusing_damage():
            if self._xlsx:
                with limits.opened_zip(self._data) as archive:
                    if _needs_slow_reader(archive, name):
                        return _read_cell_by_cell(self._data, name)
            sheet = self._book.get_sheet_by_name(name)
            if sheet.start is None:
                return Grid(pd.DataFrame())
            limits.check_shape(sheet.height, sheet.width, 3 * limits.WORKBOOK_CELLS)
            rows, chunks, heights = sheet.iter_rows(), [], []
            while block := list(islice(rows, max(40_000 // sheet.width, 1))):
                flat = list(chain.from_iterable(block))
                chunks.append([mixed_column(flat[at :: len(block[0])]) for at in range(len(block[0]))])
                heights.append(len(block))
            cells = assemble(chunks, heights)
            # Whatever margin calamine leaves out, the last cell it gives is the sheet's last.
            assert sheet.end is not None
            cells.index += sheet.end[0] + 1 - cells.shape[0]
            cells.columns += sheet.end[1] + 1 - cells.shape[1]
            return Grid(cells)
