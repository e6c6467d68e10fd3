"""The one writer of Excel workbooks."""

import io
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vaplan.reports.sheets import Formula, Sheet, printable

HEADING_ROW = 3
MOST_ROWS = 1_048_576 - HEADING_ROW
_WIDEST = 62


def text_sheet(paragraphs: Sequence[str]) -> Sheet:
    return Sheet("Documentation", pd.DataFrame({"Text": paragraphs}))


def _lines(text: object, width: float) -> int:
    return math.ceil(len(text) * 1.05 / width) if isinstance(text, str) else 1


def _write(book: Any, sheet: Sheet) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    page = book.create_sheet(re.sub(r"[\[\]:*?/\\']", " ", printable(sheet.name))[:31])
    sample = Sheet(
        "", sheet.data.head(200).map(lambda v: 1e6 if isinstance(v, Formula) else v), sheet.decimals
    ).as_text()
    widest = 120 if sample.shape[1] == 1 else _WIDEST
    widths = [
        min(max([9, len(str(h)) / 2, *map(len, str(h).split()), *cells.str.len()]) + 3, widest)
        if len(cells)
        else 18
        for h, cells in sample.items()
    ]
    for at, width in enumerate(widths, 1):
        page.column_dimensions[get_column_letter(at)].width = width
    page.freeze_panes = f"A{HEADING_ROW + 1}"
    page.print_title_rows = f"{HEADING_ROW}:{HEADING_ROW}"
    page.page_setup.orientation, page.page_setup.fitToHeight = "landscape", 0
    page.page_setup.paperSize = 9
    page.sheet_properties.pageSetUpPr.fitToPage = True
    wrapped = Alignment(wrap_text=True, vertical="top")

    def cell(value: Any, decimals: int | None = None, **style: Any) -> Any:
        value = value.item() if isinstance(value, np.generic) else value
        if pd.isna(value) or value in (math.inf, -math.inf):
            return None
        if isinstance(value, str):
            made = WriteOnlyCell(page, printable(value)[:32_000])
            made.data_type = "s"
            style = {"alignment": wrapped} | style if len(value) > widest - 3 else style
        else:
            made = WriteOnlyCell(page, f"={value.text}" if isinstance(value, Formula) else value)
            if decimals is not None:
                made.number_format = "#,##0" + ("." + "0" * decimals if decimals else "")
            elif isinstance(value, int | float) and abs(value) >= 10_000 and value == round(value):
                made.number_format = "#,##0"
        for name, setting in style.items():
            setattr(made, name, setting)
        return made

    last = get_column_letter(max(len(widths), 2 if sum(widths) < 60 else 1))
    page.merged_cells.add(f"A2:{last}2")
    page.row_dimensions[2].height = 15 * max(_lines(sheet.note, sum(widths)), 1) + 4
    page.row_dimensions[HEADING_ROW].height = (
        15 * max(map(_lines, sample.columns, [w - 3 for w in widths])) + 4
    )
    page.append([cell(sheet.name, font=Font(name="Calibri", bold=True, size=14, color="0B5C8A"))])
    page.append(
        [cell(sheet.note or None, font=Font(name="Calibri", italic=True, color="555555"), alignment=wrapped)]
    )
    font, fill = Font(name="Calibri", bold=True, color="FFFFFF"), PatternFill("solid", fgColor="0B5C8A")
    decimals = [sheet.decimals.get(heading) for heading in sheet.data.columns]
    sides = [
        Alignment(wrap_text=True, vertical="center", horizontal="left" if d is None else "right")
        for d in decimals
    ]
    page.append(
        [
            cell(str(h), font=font, fill=fill, alignment=a)
            for h, a in zip(sheet.data.columns, sides, strict=True)
        ]
    )
    for row in sheet.data.itertuples(index=False):
        page.append([cell(value, places) for value, places in zip(row, decimals, strict=True)])


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    """Each sheet has its name in row 1, its note in row 2 and frozen headings in row 3."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    book.properties.creator = "vaplan"
    for sheet in sheets:
        for start in range(0, max(len(sheet.data), 1), MOST_ROWS):
            _write(
                book,
                Sheet(sheet.name, sheet.data.iloc[start : start + MOST_ROWS], sheet.decimals, sheet.note),
            )
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
