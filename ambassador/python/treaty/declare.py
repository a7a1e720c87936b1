"""FOM modules: files, text, and classes declared in code."""

import inspect
import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args, get_origin

from ._native import CData, FilePath, c_array, c_text, check, ffi, lib, sized, take_text
from .errors import FomError

Kind: TypeAlias = Literal["owned", "viewable", "static", "exclusive", "cumulative"]

_SCALARS = {int: "int64", float: "double", bool: "boolean", str: "string", bytes: "bytes"}
_POINTS = {(float, float): "point2", (float, float, float): "point3"}


class ObjectClass:
    """Subclass this to declare an object class: each annotation is an attribute."""


class Interaction:
    """Subclass this to declare an interaction class: each annotation is a parameter."""

    _receive_order = False

    def __init_subclass__(cls, receive_order: bool = False) -> None:
        cls._receive_order = receive_order


@dataclass(frozen=True)
class Module:
    """A module given as text, in any format that a file may have. The name is for messages."""

    text: str | bytes
    name: str = "text"


Declared: TypeAlias = type[ObjectClass] | type[Interaction]
ClassName: TypeAlias = str | Declared
Modules: TypeAlias = FilePath | Module | Declared | Iterable[FilePath | Module | Declared]


@dataclass(frozen=True)
class _Marks:
    kind: Kind = "owned"
    datatype: str | None = None
    group: str | None = None
    min: float | None = None
    max: float | None = None
    receive_order: bool = False


def attribute(
    kind: Kind = "owned",
    *,
    datatype: str | None = None,
    group: str | None = None,
    min: float | None = None,
    max: float | None = None,
    receive_order: bool = False,
) -> Any:
    """Says more of an attribute than its type: `depth: int = attribute("cumulative", min=0)`.

    `datatype` names a type that the standard or another module defines.
    """
    if kind not in get_args(Kind):
        raise FomError(f"{kind!r} is not a kind of variable: use one of {get_args(Kind)}")
    return _Marks(kind, datatype, group, min, max, receive_order)


def parameter(*, datatype: str) -> Any:
    """Gives a parameter a datatype that the standard or another module defines."""
    return _Marks(datatype=datatype)


def class_path(of: ClassName) -> str:
    """The dotted name of a class in the FOM."""
    return of if isinstance(of, str) else ".".join(level.__name__ for level in _lineage(of))


def module_text(*classes: Declared) -> str:
    """The IEEE 1516-2010 module that declares these classes, for federates in other languages."""
    builder = ffi.new("treaty_fom_builder **")
    check(lib.treaty_fom_builder_new(builder))
    try:
        for level in dict.fromkeys(level for of in classes for level in _lineage(of)):
            _declare(builder[0], level)
        xml = ffi.new("char **")
        check(lib.treaty_fom_builder_write(builder[0], xml))
        return take_text(xml[0])
    finally:
        lib.treaty_fom_builder_free(builder[0])


def module_list(modules: Modules) -> list[FilePath | Module | Declared]:
    return [modules] if isinstance(modules, str | os.PathLike | Module | type) else list(modules)


def c_modules(modules: Modules) -> tuple[CData, int]:
    given = module_list(modules)
    sources = [source for source in given if not isinstance(source, type)]
    if classes := [source for source in given if isinstance(source, type)]:
        homes = ", ".join(sorted({of.__module__ for of in classes}))
        sources.append(Module(module_text(*classes), f"classes of {homes}"))
    return c_array("treaty_module[]", [_module_fields(source) for source in sources])


def _module_fields(source: FilePath | Module) -> dict[str, Any]:
    if not isinstance(source, Module):
        return {"name": c_text(source)}
    raw = source.text.encode() if isinstance(source.text, str) else source.text
    return {"name": c_text(source.name), "text": ffi.new("char[]", raw), "length": len(raw)}


def _lineage(of: Declared) -> list[Declared]:
    """The declared classes from the top down to `of`."""
    roots = (ObjectClass, Interaction)
    if not isinstance(of, type) or not issubclass(of, roots) or of in roots:
        raise FomError(f"{of!r} is not a subclass of treaty.ObjectClass or treaty.Interaction")
    if len(of.__bases__) > 1:
        raise FomError(f"{of.__name__} has several bases, but a class in a FOM has one parent")
    parent = of.__bases__[0]
    return [of] if parent in roots else [*_lineage(parent), of]


def _declare(builder: CData, of: Declared) -> None:
    path = c_text(class_path(of))
    if issubclass(of, Interaction):
        check(lib.treaty_fom_builder_interaction_class(builder, path, of._receive_order))
    else:
        check(lib.treaty_fom_builder_object_class(builder, path))
    for name, annotation in inspect.get_annotations(of, eval_str=True).items():
        where = f"{of.__name__}.{name}"
        marks = vars(of).get(name, _Marks())
        if not isinstance(marks, _Marks):
            raise FomError(f"{where} cannot have a default: give values when you register or send")
        member = (
            builder,
            path,
            c_text(name),
            c_text(marks.datatype or _datatype(annotation, where)),
        )
        if issubclass(of, ObjectClass):
            check(lib.treaty_fom_builder_attribute(*member, _c_marks(marks)))
        elif marks == _Marks(datatype=marks.datatype):
            check(lib.treaty_fom_builder_parameter(*member))
        else:
            raise FomError(f"{where} is a parameter, which has only a datatype")


def _datatype(annotation: Any, where: str) -> str:
    is_tuple = get_origin(annotation) is tuple
    name = _POINTS.get(get_args(annotation)) if is_tuple else _SCALARS.get(annotation)
    if name is None:
        raise FomError(
            f"{where} has the type {annotation}: use int, float, bool, str, bytes or a tuple of two"
            " or three floats, or name a datatype with treaty.attribute(datatype=...)"
        )
    return name


def _c_marks(marks: _Marks) -> CData:
    return sized(
        "treaty_attribute_marks",
        kind=getattr(lib, f"TREATY_{marks.kind.upper()}"),
        receive_order=marks.receive_order,
        group=marks.group,
        min=None if marks.min is None else str(marks.min),
        max=None if marks.max is None else str(marks.max),
    )
