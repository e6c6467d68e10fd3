"""Long work that shows progress and carries on across clicks and page changes."""

import threading
import time
import weakref
from collections.abc import Callable
from typing import Any

import streamlit as st

from vaplan.ui import page

Progress = Callable[[float], None]


class _Abandoned(Exception):
    """Nobody is waiting for the result any more."""


class _Job:
    """Only the session holds a job. Once that drops it, the thread stops at its next report of progress."""

    def __init__(self, key: object, work: Callable[[Progress], Any]) -> None:
        self.key, self.share = key, 0.0
        self.outcome: list[Any] = []
        outcome, job = self.outcome, weakref.ref(self)

        def report(share: float) -> None:
            if (alive := job()) is None:
                raise _Abandoned
            alive.share = share

        def run() -> None:
            try:
                outcome.append(work(report))
            except Exception as error:
                outcome.append(error)

        threading.Thread(target=run, daemon=True).start()


def start(name: str, key: object, work: Callable[[Progress], Any]) -> None:
    page.scratch("jobs")[name] = _Job(key, work)


def finished(name: str, key: object) -> Any:
    """The result, or None if there is none yet. A job for other inputs is dropped."""
    jobs = page.scratch("jobs")
    if name in jobs and jobs[name].key != key:
        del jobs[name]
    outcome = jobs[name].outcome if name in jobs else []
    if outcome and isinstance(outcome[0], Exception):
        raise jobs.pop(name).outcome[0]
    return outcome[0] if outcome else None


def has_job(name: str) -> bool:
    return name in page.scratch("jobs")


def watch(name: str, text: str, place: Any) -> None:
    """Show progress until the job ends, then redraw the page. Call it last."""
    jobs = page.scratch("jobs")
    while name in jobs and not jobs[name].outcome:
        place.progress(jobs[name].share, text)
        time.sleep(0.3)
    st.rerun()
