"""NumPy arrays as the tables of native/bulk.h. Only the bulk services import this."""

from collections.abc import Sequence
from typing import Any

from ._fom import Member
from ._native import CData, ffi, holding, lib
from .errors import ArgumentError, DatatypeError

try:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray
except ImportError as error:
    raise ImportError("treaty's bulk services need NumPy: run `pip install numpy`") from error


def _layout(member: Member) -> tuple[int, type[Any], tuple[int, ...]]:
    """A member's `treaty_form`, the type that holds its numbers for C, and the shape of one row."""
    datatype = member.datatype
    if datatype.fits_doubles:
        return lib.TREATY_FORM_POINT, np.float64, (len(datatype.coordinates),)
    if datatype.kind == lib.TREATY_TYPE_FLOAT:
        return lib.TREATY_FORM_FLOAT, np.float64, ()
    if datatype.kind in (
        lib.TREATY_TYPE_INTEGER,
        lib.TREATY_TYPE_BOOLEAN,
        lib.TREATY_TYPE_ENUMERATED,
    ):
        return lib.TREATY_FORM_INTEGER, np.uint64 if datatype.is_unsigned_word else np.int64, ()
    raise DatatypeError(
        f"{member.name} ({datatype.name}) cannot be an array: only numbers can, and points without"
        " 64-bit integers. Leave it out, or use the service for one object"
    )


def exactly(values: ArrayLike, dtype: type[Any], shape: tuple[int, ...], what: str) -> NDArray[Any]:
    """A contiguous array of this type and shape, unless a value would be cut or wrapped."""
    array = np.asarray(values)
    if array.size == 0 == shape[0]:
        return np.empty(shape, dtype)
    if array.shape != shape:
        raise ArgumentError(f"{what} has the shape {array.shape}, but needs {shape}")
    if np.ma.is_masked(values):
        raise DatatypeError(f"{what} has masked values: fill them first")
    if array.dtype.kind not in ("biuf" if dtype is np.float64 else "biu"):
        raise DatatypeError(f"{what} holds {array.dtype}, which does not fit {np.dtype(dtype)}")
    if not np.can_cast(array.dtype, dtype) and dtype is not np.float64:
        limits = np.iinfo(dtype)
        if int(array.min()) < limits.min or int(array.max()) > limits.max:
            raise DatatypeError(f"{what} holds a value that does not fit {np.dtype(dtype)}")
    return np.ascontiguousarray(array, dtype)


class Table:
    """Some attributes of `count` objects."""

    def __init__(self, members: Sequence[Member], count: int) -> None:
        self._members = members
        self._count = count
        self._layouts = [_layout(member) for member in members]
        self.objects: NDArray[np.uint64] = np.zeros(count, np.uint64)

    def to_send(
        self, objects: ArrayLike | None, columns: Sequence[ArrayLike], ranks: ArrayLike | None
    ) -> CData:
        rows = (self._count,)
        if objects is not None:
            self.objects = exactly(objects, np.uint64, rows, "objects")
        arrays = [
            exactly(column, dtype, rows + shape, member.name)
            for member, column, (_, dtype, shape) in zip(
                self._members, columns, self._layouts, strict=True
            )
        ]
        return self._c_table(
            arrays, None if ranks is None else exactly(ranks, np.int64, rows, "ranks")
        )

    def gather(self, result: CData) -> dict[str, NDArray[Any]]:
        arrays = [np.zeros((self._count, *shape), dtype) for _, dtype, shape in self._layouts]
        missing = np.zeros((len(arrays), self._count), bool)
        lib.bulk_gather(result, self._c_table(arrays, None), ffi.from_buffer("bool[]", missing))
        return {
            member.name: _column(member, array, mask)
            for member, array, mask in zip(self._members, arrays, missing, strict=True)
        }

    def _c_table(self, arrays: list[NDArray[Any]], ranks: NDArray[Any] | None) -> CData:
        columns = [
            {
                "attribute": member.handle,
                "form": form,
                "width": shape[0] if shape else 1,
                "data": ffi.from_buffer(array),
            }
            for member, array, (form, _, shape) in zip(
                self._members, arrays, self._layouts, strict=True
            )
        ]
        fields = {
            "row_count": self._count,
            "column_count": len(columns),
            "objects": ffi.from_buffer("treaty_object[]", self.objects),
            "ranks": ffi.NULL if ranks is None else ffi.from_buffer("int64_t[]", ranks),
            "columns": ffi.new("bulk_column[]", columns),
        }
        return holding(ffi.new("bulk_table *", fields), (fields, columns))


def _column(member: Member, array: NDArray[Any], missing: NDArray[Any]) -> NDArray[Any]:
    """A gathered column in its own type, masked where objects have no value."""
    coordinates = member.datatype.coordinates
    if member.datatype.kind == lib.TREATY_TYPE_BOOLEAN:
        array = array.astype(bool)
    elif coordinates and all(part.kind == lib.TREATY_TYPE_INTEGER for part in coordinates):
        array = array.astype(np.int64)
    if not missing.any():
        return array
    mask = np.zeros(array.shape, bool)
    mask[missing] = True
    return np.ma.MaskedArray(array, mask)
