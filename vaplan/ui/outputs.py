"""Tables, documentation text and downloads."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

import vaplan
from vaplan.reports.excel import text_sheet, workbook_bytes
from vaplan.reports.sheets import Sheet
from vaplan.ui import page
from vaplan.wording import file_name

_MOST_SHOWN = 5000


def table(sheet: Sheet) -> None:
    """A short table shows whole; a long one scrolls and sorts."""
    data = sheet.data.head(_MOST_SHOWN)
    if (data.dtypes == "object").any():
        data = Sheet("", data, sheet.decimals).as_text()
        config: dict[str, Any] = {h: st.column_config.TextColumn(alignment="right") for h in sheet.decimals}
    else:
        config = {
            h: st.column_config.NumberColumn(format=f"%,.{places}f") for h, places in sheet.decimals.items()
        }
    st.dataframe(
        data,
        hide_index=True,
        column_config=config,
        placeholder="–",
        height="content" if len(data) < 23 else "auto",
        alt=sheet.name,
    )
    page.note(
        sheet.note, f"The first {_MOST_SHOWN:,} rows are shown." if len(sheet.data) > _MOST_SHOWN else ""
    )


def download(label: str, make: Callable[[], bytes], name: str, **options: Any) -> None:
    """`make` runs on the click, outside the session: it must close over all it needs."""
    options = {"on_click": "ignore", "icon": ":material/download:"} | options
    st.download_button(label, make, name, **options)


def copyable(paragraphs: Sequence[str]) -> None:
    st.code("\n\n".join(paragraphs), language=None, wrap_lines=True)


def export(name: str, paragraphs: Sequence[str], sheets: Sequence[Sheet]) -> None:
    """The documentation text and the Excel export that end a page."""
    text = [*paragraphs, f"Made with vaplan {vaplan.__version__}."]
    with st.expander("Documentation text"):
        copyable(text)
    with st.container(horizontal=True):
        workbook = file_name(name, extension="xlsx")
        download(
            "Excel workbook", lambda: workbook_bytes([*sheets, text_sheet(text)]), workbook, key=workbook
        )
        download("Text", "\n\n".join(text).encode, file_name(name, extension="txt"), key=f"{name}.txt")
