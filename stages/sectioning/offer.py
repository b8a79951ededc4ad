"""What students may choose from, as arrays."""

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy as np

Array = Any
NO_LIMIT = 1 << 30
Option = tuple[int, ...]  # classes that are taken together


def _starts(lists: Sequence[Sequence[object]]) -> Array:
    return np.array([0, *accumulate(map(len, lists))], np.int32)


class Offer(NamedTuple):
    """A student has requests. A request has a menu of options, of which it gets one.

    Each `…_at` array tells where the stretch of each item begins in a flat array, and ends.
    """

    limits: Array  # [class]
    classes: Array  # flat
    classes_at: Array  # [option]
    options_at: Array  # [menu]
    menu: Array  # [request]
    student: Array  # [request]
    requests_at: Array  # [student]
    askers: Array  # flat: requests
    askers_at: Array  # [menu]
    open: Array  # the requests that have more than one option

    @classmethod
    def of(
        cls,
        limits: Sequence[int],
        menus: Sequence[Sequence[Option]],
        students: Sequence[Sequence[int]],
    ) -> "Offer":
        """`students` holds each one's menus."""
        options = list(chain.from_iterable(menus))
        menu = np.fromiter(chain.from_iterable(students), np.int32)
        requests_at, options_at = _starts(students), _starts(menus)
        asked = np.bincount(menu, minlength=len(menus))
        return cls(
            limits=np.array(limits, np.int32),
            classes=np.fromiter(chain.from_iterable(options), np.int32),
            classes_at=_starts(options),
            options_at=options_at,
            menu=menu,
            student=np.repeat(np.arange(len(students), dtype=np.int32), np.diff(requests_at)),
            requests_at=requests_at,
            askers=np.argsort(menu, kind="stable").astype(np.int32),
            askers_at=np.concatenate([[0], asked.cumsum()]).astype(np.int32),
            open=np.flatnonzero(np.diff(options_at)[menu] > 1).astype(np.int32),
        )

    def incidence(self) -> Any:
        """Options by classes, as a sparse matrix."""
        from scipy.sparse import csr_array  # slow to import

        ones = np.ones(len(self.classes), np.int64)
        shape = len(self.classes_at) - 1, len(self.limits)
        return csr_array((ones, self.classes, self.classes_at), shape)

    def possible_pairs(self) -> Array:
        """Each two classes that one student could get, from both sides and in order."""
        from scipy.sparse import csr_array  # slow to import

        options, shape = (
            len(self.classes_at) - 1,
            (len(self.requests_at) - 1, len(self.options_at) - 1),
        )
        of_menu = csr_array(
            (np.ones(options), np.arange(options), self.options_at), (shape[1], options)
        )
        classes = of_menu @ self.incidence()
        asked = csr_array((np.ones(len(self.menu)), self.menu, self.requests_at), shape)
        pairs = csr_array(classes.T @ (asked.T @ asked) @ classes).sorted_indices().tocoo()
        return np.column_stack([pairs.row, pairs.col])[pairs.row != pairs.col].astype(
            np.int32, order="C"
        )

    def attendance(self, picks: Array) -> Any:
        """Students by classes, when each request has this option."""
        from scipy.sparse import csr_array  # slow to import

        shape = len(self.requests_at) - 1, len(self.classes_at) - 1
        taken = csr_array((np.ones(len(picks), np.int64), picks, self.requests_at), shape)
        return taken @ self.incidence()
