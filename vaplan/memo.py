"""Keeping the latest result of each step, for one user."""

from collections.abc import Callable
from typing import Any, TypeVar

from calculators import InputError

T = TypeVar("T")


class Memo:
    """One result, or one refusal, per name. Keys are compared with ==, so a table is compared by identity."""

    def __init__(self) -> None:
        self._latest: dict[str, tuple[object, Any]] = {}

    def copy(self) -> "Memo":
        other = Memo()
        other._latest = dict(self._latest)
        return other

    def has(self, name: str, key: object) -> bool:
        return name in self._latest and self._latest[name][0] == key

    def __call__(self, name: str, key: object, compute: Callable[[], T]) -> T:
        if not self.has(name, key):
            self._latest.pop(name, None)
            try:
                self._latest[name] = (key, compute())
            except InputError as error:
                self._latest[name] = (key, InputError(str(error)))
        result = self._latest[name][1]
        if isinstance(result, InputError):
            raise InputError(str(result))
        return result
