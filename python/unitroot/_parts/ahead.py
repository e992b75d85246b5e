"""Preparing the next few pieces of a file in other threads, while this one is used."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

_Item = TypeVar("_Item")
_Made = TypeVar("_Made")


@contextmanager
def ahead(
    make: Callable[[_Item], _Made], items: Iterable[_Item], threads: int
) -> Iterator[Iterator[_Made]]:
    """`map(make, items)`, with at most `threads` of them begun beyond the one in use.

    No thread outlives the block. With no threads, each is made when it is asked for.
    """
    if not threads:
        yield map(make, items)
        return
    pool = ThreadPoolExecutor(threads)

    def in_order() -> Iterator[_Made]:
        begun: deque[Future[_Made]] = deque()
        for item in items:
            begun.append(pool.submit(make, item))
            if len(begun) > threads:
                yield begun.popleft().result()
        while begun:
            yield begun.popleft().result()

    try:
        yield in_order()
    finally:
        pool.shutdown(cancel_futures=True)
