"""The federate: its service groups put together, and their bulk forms."""

import itertools
import os
from collections.abc import Iterable, Mapping, Sized
from typing import TYPE_CHECKING, Any, TypeVar, cast

from ._native import ffi, lib, text
from ._objects import SendOptions, c_send_options
from ._queries import Query, QueryServices, Where
from .declare import ClassName
from .errors import ArgumentError, error_for

if TYPE_CHECKING:
    from numpy import uint64
    from numpy.typing import ArrayLike, NDArray
    from typing_extensions import Unpack

Item = TypeVar("Item")


class Federate(QueryServices):
    """A joined federate, and a context manager that resigns it.

    Objects are integer handles, the same in every federate. Classes and members go by name. Calls
    that wait release the GIL and answer Ctrl-C. Calls from several threads take turns.
    """

    def register_many(
        self,
        of: ClassName,
        columns: "Mapping[str, ArrayLike]",
        *,
        ranks: "ArrayLike | None" = None,
        **options: "Unpack[SendOptions]",
    ) -> "NDArray[uint64]":
        """Registers an object for each row of the arrays, and returns their handles."""
        if not columns:
            raise ArgumentError("register_many needs at least one column, to know how many")
        with self._lock:
            handle = self._fom.find_class(of, "object")
            return self._send_rows(handle, None, columns, ranks, options)

    def update_many(
        self,
        objects: "ArrayLike",
        columns: "Mapping[str, ArrayLike]",
        *,
        ranks: "ArrayLike | None" = None,
        **options: "Unpack[SendOptions]",
    ) -> None:
        """Updates each object with its row of the arrays, and its own rank if `ranks` is given."""
        for first in itertools.islice(cast(Iterable[int], objects), 1):
            with self._lock:
                self._send_rows(lib.treaty_class_of(first), objects, columns, ranks, options)

    def query_arrays(
        self,
        of: ClassName,
        where: Where | None = None,
        select: Iterable[str] | None = None,
        name: str | None = None,
    ) -> "tuple[NDArray[uint64], dict[str, NDArray[Any]]]":
        """Like `query`, but returns the handles and one array for each attribute.

        An array is masked if some objects have no value for it.
        """
        from ._arrays import Table

        with self._lock:
            query, members = self._c_query(Query(of, where, select, name))
            result = self._result(lib.treaty_query_objects, query)
            table = Table(members, result.count)
            return table.objects, table.gather(result)

    def _send_rows(
        self,
        of: int,
        objects: "ArrayLike | None",
        columns: "Mapping[str, ArrayLike]",
        ranks: "ArrayLike | None",
        options: SendOptions,
    ) -> "NDArray[uint64]":
        """Updates `objects`, or with None registers new ones."""
        from ._arrays import Table

        arrays = list(columns.values())
        count = len(cast(Sized, arrays[0] if objects is None else objects))
        table = Table(self._fom.members(of, columns), count)
        scratch, sent = ffi.new("treaty_value[]", len(arrays)), ffi.new("size_t *")
        arguments = (table.to_send(objects, arrays, ranks), c_send_options(options), scratch, sent)
        if status := self._get(lib.bulk_send, of if objects is None else 0, *arguments):
            reason = text(lib.treaty_error_message())
            raise error_for(status, f"row {sent[0]}: {reason} (only the rows before it were sent)")
        return table.objects


def my_share(items: Iterable[Item]) -> list[Item]:
    """The items that fall to this copy of a program under `treaty run`; all, if it runs alone."""
    copy, copies = int(os.environ.get("TREATY_COPY", 0)), int(os.environ.get("TREATY_COPIES", 1))
    return list(itertools.islice(items, copy, None, copies))
