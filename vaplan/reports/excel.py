"""The one writer of Excel workbooks."""

import copy
import io
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vaplan.reports.sheets import Formula, Sheet, facts, printable
from vaplan.tables.words import column_letter

HEADING_ROW = 3
MOST_ROWS = 1_048_576 - HEADING_ROW
_WIDEST, _BLUE = 62, "0B5C8A"


def text_sheet(sections: Sequence[tuple[str, str]], title: str = "") -> Sheet:
    return facts("Documentation", sections, ("Part", "Text"), title)


def _height(texts: Iterable[object], widths: Iterable[float]) -> float:
    """Spreadsheets do not fit a row to its wrapped text when they open a file, so it is estimated."""
    lines = [math.ceil(len(t) / (w - 4)) for t, w in zip(texts, widths, strict=True) if isinstance(t, str)]
    return min(15 * max([1, *lines]) + 4, 409)


def _lay_out(page: Any, sheet: Sheet) -> list[float]:
    """Set widths, frozen headings and printing, and return the widths."""
    sample = sheet.text_columns(200)
    widest = 90 if len(sample) <= 2 else _WIDEST
    widths = [
        min(max(8, len(h) / 2, *map(len, [*h.split(), *cells])) + 4, widest) for h, cells in sample.items()
    ]
    for at, width in enumerate(widths):
        page.column_dimensions[column_letter(at)].width = width
    if len(widths) > 1:
        page.merged_cells.add(f"A2:{column_letter(len(widths) - 1)}2")
    page.row_dimensions[2].height = _height([sheet.note], [sum(widths)])
    page.row_dimensions[HEADING_ROW].height = _height(sample, widths)
    page.freeze_panes, page.print_title_rows = f"A{HEADING_ROW + 1}", f"{HEADING_ROW}:{HEADING_ROW}"
    page.page_setup.orientation = "landscape" if sum(widths) > 115 else "portrait"
    page.page_setup.paperSize, page.page_setup.fitToHeight = 9, 0
    page.sheet_properties.pageSetUpPr.fitToPage = True
    return widths


def _number_format(value: Any, decimals: int | None) -> str:
    if decimals is None:
        return (
            "#,##0"
            if isinstance(value, int) or (isinstance(value, float) and value.is_integer())
            else "General"
        )
    return "#,##0" + ("." + "0" * decimals if decimals else "")


def _write(book: Any, sheet: Sheet) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill

    page = book.create_sheet(re.sub(r"[\[\]:*?/\\']", " ", printable(sheet.name))[:31])
    widths, figures = _lay_out(page, sheet), sheet.figure_columns()
    left, right = (Alignment(side, "top", wrap_text=True, indent=1) for side in ("left", "right"))
    styles: dict[tuple[bool, str], Any] = {}

    def cell(value: Any, decimals: int | None = None, figure: bool = False) -> Any:
        value = value.item() if isinstance(value, np.generic) else value
        if pd.isna(value) or value in (math.inf, -math.inf):
            return None
        made = WriteOnlyCell(
            page,
            f"={value.text}"
            if isinstance(value, Formula)
            else printable(value)[:32_000]
            if isinstance(value, str)
            else value,
        )
        if isinstance(value, str):
            made.data_type = "s"
        look = (figure, _number_format(value, decimals))
        if look not in styles:
            made.alignment, made.number_format = right if figure else left, look[1]
            styles[look] = made._style
        # Setting a style hashes it, which would take most of the time on a long sheet.
        made._style = copy.copy(styles[look])
        return made

    title, note, headings = (
        cell(sheet.name),
        cell(sheet.note),
        [cell(h, None, f) for h, f in zip(sheet.data, figures, strict=True)],
    )
    title.font, title.alignment = Font("Calibri", 14, bold=True, color=_BLUE), Alignment(indent=1)
    note.font = Font("Calibri", 11, italic=True, color="555555")
    for heading in headings:
        heading.font, heading.fill = (
            Font("Calibri", 11, bold=True, color="FFFFFF"),
            PatternFill("solid", _BLUE),
        )
    for row in ([title], [note], headings):
        page.append(row)
    decimals = [sheet.decimals.get(heading) for heading in sheet.data]
    for at, values in enumerate(sheet.data.itertuples(index=False), HEADING_ROW + 1):
        if at < 500:
            page.row_dimensions[at].height = _height(values, widths)
        page.append(list(map(cell, values, decimals, figures)))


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
