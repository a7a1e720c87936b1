"""The services of `Federate` that read shared state: reads, queries, aggregates and regions."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ._fom import Member, items_of
from ._native import CData, c_text, check, ffi, lib, sized, text
from ._objects import ObjectServices, SendOptions, c_send_options
from .declare import ClassName
from .errors import ArgumentError

if TYPE_CHECKING:
    from typing_extensions import Unpack

# For each attribute, its inclusive (low, high): two numbers, or two corners of a box.
Where: TypeAlias = Mapping[str, tuple[Any, Any]]

OWNER_RTI = "<RTI>"


class Query(NamedTuple):
    """The arguments of `Federate.query`, for a batch or a region."""

    of: ClassName
    where: Where | None = None
    select: Iterable[str] | None = None
    name: str | None = None


class Row(NamedTuple):
    object: int
    name: str
    values: dict[str, Any]


class Aggregate(NamedTuple):
    """The sum is exact, then rounded once. Over no objects, `min`, `max` and `mean` are NaN."""

    objects: int
    sum: float
    min: float
    max: float
    mean: float


def _corner(member: Member, bound: Any) -> list[Any]:
    numbers = list(bound) if isinstance(bound, Iterable) else [bound]
    datatype = member.datatype
    wanted = 1 if datatype.info.width else len(datatype.coordinates)
    if wanted and len(numbers) != wanted:
        raise ArgumentError(f"a bound on {member.name} needs {wanted} numbers, not {bound!r}")
    return numbers


def _range(member: Member, bounds: Any) -> dict[str, Any]:
    try:
        low, high = bounds
    except (TypeError, ValueError):
        raise ArgumentError(f"a range of {member.name} is (low, high), not {bounds!r}") from None
    return {"attribute": member.handle, "low": _corner(member, low), "high": _corner(member, high)}


class QueryServices(ObjectServices):
    def read(self, obj: int, attribute: str) -> Any:
        """An attribute's value at our tag; None if it has none yet."""
        value = ffi.new("treaty_value *")
        with self._lock:
            member = self._fom.member(lib.treaty_class_of(obj), attribute)
            self._wait(lib.treaty_read, obj, member.handle, value)
            return member.decode(value) if value.form else None

    def find(self, name: str) -> int:
        """The object with this name."""
        found = ffi.new("treaty_object *")
        self._wait(lib.treaty_find_object, c_text(name), found)
        return int(found[0])

    def name_of(self, obj: int) -> str:
        name = ffi.new("const char **")
        with self._lock:
            self._wait(lib.treaty_object_name, obj, name)
            return text(name[0])

    def owner(self, obj: int, attribute: str) -> str | None:
        """The owner at our tag: a federate's name, `OWNER_RTI`, or None for nobody."""
        owner = ffi.new("treaty_federate_handle *")
        with self._lock:
            member = self._fom.member(lib.treaty_class_of(obj), attribute)
            self._wait(lib.treaty_query_ownership, obj, member.handle, owner)
        if owner[0] == lib.TREATY_OWNER_RTI:
            return OWNER_RTI
        return self._federate_name(owner[0]) if owner[0] else None

    def query(
        self,
        of: ClassName,
        where: Where | None = None,
        select: Iterable[str] | None = None,
        name: str | None = None,
    ) -> list[Row]:
        """The objects of a class and its subclasses that meet every condition, oldest first.

        `select` is by default every attribute stored with those in `where`. `name` is a pattern
        with `*` and `?`.
        """
        with self._lock:
            query, members = self._c_query(Query(of, where, select, name))
            return self._rows(self._result(lib.treaty_query_objects, query), len(members))

    def query_many(self, queries: Iterable[Query]) -> list[list[Row]]:
        """Many queries for the price of one round trip."""

        def add(batch: CData, each: Query) -> int:
            query, members = self._c_query(each)
            check(lib.treaty_batch_query(batch, query))
            return len(members)

        return self._run_batch(list(queries), add)

    def read_many(
        self, objects: Iterable[int], select: Sequence[str]
    ) -> list[dict[str, Any] | None]:
        """The values of many objects in one round trip; None for one that does not exist."""

        def add(batch: CData, obj: int) -> int:
            handles, count = self._fom.handles(lib.treaty_class_of(obj), select)
            check(lib.treaty_batch_read(batch, obj, handles, count))
            return count

        return [rows[0].values if rows else None for rows in self._run_batch(list(objects), add)]

    def count(self, of: ClassName, where: Where | None = None, name: str | None = None) -> int:
        """How many objects `query` would return."""
        with self._lock:
            query, _ = self._c_query(Query(of, where, (), name))
            return int(self._result(lib.treaty_aggregate, query, 0, 0).count)

    def aggregate(
        self,
        of: ClassName,
        attribute: str,
        where: Where | None = None,
        name: str | None = None,
        axis: int = 0,
    ) -> Aggregate:
        """Sums up a number, or one coordinate of a point, where it is stored."""
        with self._lock:
            query, _ = self._c_query(Query(of, where, (), name))
            member = self._fom.member(query.object_class, attribute)
            result = self._result(lib.treaty_aggregate, query, member.handle, axis)
            return Aggregate(result.count, result.sum, result.min, result.max, result.mean)

    def subscribe_region(self, region: int, query: Query, **options: "Unpack[SendOptions]") -> None:
        """Asks for "enter", "reflect" and "leave" of the objects that a query selects.

        `region` is a number of our choice, and using it again moves that region.
        """
        with self._lock:
            c_query, _ = self._c_query(query)
            self._call(lib.treaty_subscribe_region, region, c_query, c_send_options(options))

    def unsubscribe_region(self, region: int, **options: "Unpack[SendOptions]") -> None:
        self._call(lib.treaty_unsubscribe_region, region, c_send_options(options))

    def _c_query(self, query: Query) -> tuple[CData, list[Member]]:
        """A `treaty_query`, and the members that it selects."""
        if not isinstance(query, Query):
            raise ArgumentError(f"give a treaty.Query(of, where), not {query!r}")
        of = self._fom.find_class(query.of, "object")
        ranges, group = [], ""
        for name, bounds in items_of(query.where or {}, '{"name": (low, high)}'):
            member = self._fom.member(of, name)
            ranges.append(_range(member, bounds))
            group = member.group
        members = self._fom.members(of, query.select)
        if query.select is None:
            members = [member for member in members if member.group == group]
        c_query = sized(
            "treaty_query",
            object_class=of,
            ranges=ffi.new("treaty_range[]", ranges),
            range_count=len(ranges),
            name_pattern=query.name,
            attributes=ffi.new("treaty_attribute[]", [member.handle for member in members]),
            attribute_count=len(members),
        )
        return c_query, members

    def _result(self, function: CData, *arguments: object) -> CData:
        result = ffi.new("const treaty_result **")
        self._wait(function, *arguments, result)
        return result[0]

    def _rows(self, result: CData, width: int) -> list[Row]:
        decode = self._fom.decode
        rows = (result.rows[index] for index in range(result.count))
        return [Row(row.object, text(row.name), decode(row.values, width)) for row in rows]

    def _run_batch(self, items: list[Any], add: Callable[[CData, Any], int]) -> list[list[Row]]:
        """`add` puts one item into the batch, and returns how many values its rows have."""
        batch, result = ffi.new("treaty_batch **"), ffi.new("const treaty_result **")
        with self._lock:
            self._call(lib.treaty_batch_new, batch)
            try:
                widths = [add(batch[0], item) for item in items]
                self._wait(lambda _: lib.treaty_batch_run(batch[0]))
                answers = []
                for index, width in enumerate(widths):
                    check(lib.treaty_batch_result(batch[0], index, result))
                    answers.append(self._rows(result[0], width))
                return answers
            finally:
                lib.treaty_batch_free(batch[0])
