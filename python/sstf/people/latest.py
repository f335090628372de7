"""A cache whose keys are digests. `lru_cache` would keep alive the laws that they stand for."""

from collections.abc import Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class Latest(Generic[T]):
    """The values that were kept most recently."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._values: dict[Hashable, T] = {}

    def get(self, key: Hashable) -> T | None:
        """The value, if it is still here."""
        return self._values.get(key)

    def keep(self, key: Hashable, value: T) -> None:
        """Make it the latest, and drop the oldest if there are too many."""
        self._values.pop(key, None)
        self._values[key] = value
        for old in list(self._values)[: -self._most]:
            self._values.pop(old, None)

    def clear(self) -> None:
        """Drop them all."""
        self._values.clear()
