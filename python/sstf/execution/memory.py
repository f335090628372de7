"""Refuses work that cannot fit in memory, before any is taken."""

import os
from contextlib import suppress
from pathlib import Path

from sstf.base.errors import InputError

#: The rest is left to the system, the interpreter and passing copies.
_USABLE_SHARE = 0.75
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
#: Where the system does not tell.
_ASSUMED_BYTES = 16 * 2**30


def total_memory() -> int:
    """The bytes of this machine, or of this container if they are fewer."""
    limits = []
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in _CONTAINER_LIMITS:
        with suppress(ValueError, OSError):
            limits.append(int(Path(path).read_text()))
    return min((limit for limit in limits if limit > 0), default=_ASSUMED_BYTES)


def require_memory(key: str, paths: int, bytes_a_path: int) -> None:
    """Refuse a number of paths that takes too much; ``key`` is the setting that gave it."""
    total = total_memory()
    most = int(total * _USABLE_SHARE) // bytes_a_path
    if paths > most:
        raise InputError(
            f"{key}: {paths:,} paths would take {paths * bytes_a_path / 2**30:.1f} GiB here, and "
            f"sstf uses at most three quarters of this machine's {total / 2**30:.1f} GiB; ask for "
            f"at most {most:,}"
        )
