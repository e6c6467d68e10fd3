"""Giving memory back when users leave."""

import asyncio
import ctypes
import gc
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any

import pyarrow
from streamlit import runtime

_EVERY_SECONDS = 20


def _tidy() -> None:
    # Streamlit frees an expired session only when its store is next written to, and has no public way to ask.
    with suppress(AttributeError):
        manager: Any = runtime.get_instance()._session_mgr
        manager._session_storage._cache.expire()
    gc.collect()
    if sys.platform == "linux":
        with suppress(AttributeError):
            ctypes.CDLL(None).malloc_trim(0)


@asynccontextmanager
async def housekeeping(app: object) -> AsyncIterator[None]:
    async def repeat() -> None:
        while True:
            await asyncio.sleep(_EVERY_SECONDS)
            _tidy()

    # Arrow's own allocator keeps the pages of finished threads, and Streamlit runs each click in a new one.
    pyarrow.set_memory_pool(pyarrow.system_memory_pool())
    task = asyncio.create_task(repeat())
    yield
    task.cancel()
