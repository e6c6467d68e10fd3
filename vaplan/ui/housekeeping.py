"""Giving memory back when users leave."""

import asyncio
import ctypes
import gc
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import pyarrow
from streamlit import runtime

_EVERY_SECONDS = 20


def _tidy() -> None:
    # Streamlit frees an expired session only when its store is next used, and has no public way to ask.
    with suppress(AttributeError):
        runtime.get_instance()._session_mgr.list_sessions()
    gc.collect()
    pyarrow.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(AttributeError):
            ctypes.CDLL(None).malloc_trim(0)


@asynccontextmanager
async def housekeeping(app: object) -> AsyncIterator[None]:
    async def repeat() -> None:
        while True:
            await asyncio.sleep(_EVERY_SECONDS)
            _tidy()

    task = asyncio.create_task(repeat())
    yield
    task.cancel()
