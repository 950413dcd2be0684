"""A filter's parameters as plain values that pickle, and the way from those back into a filter."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import itk
import numpy as np
from itk.FastFilteringContainers import container_of
from itk.FastFilteringParameters import parameter_names, refusal_of, setter_of
from itk.FastFilteringTables import table_values
from itk.FastFilteringTraits import TRAITS, Kind, Traits, traits_of
from numpy.typing import NDArray

BOUNDARIES = ("ZeroFluxNeumannBoundaryCondition", "ConstantBoundaryCondition", "PeriodicBoundaryCondition")


@dataclass(frozen=True)
class Boundary:
    name: str
    constant: float | None


def _boundary(condition: Any) -> Boundary:
    name = next((name for name in BOUNDARIES if re.fullmatch(rf"itk{name}I\w+", type(condition).__name__)), None)
    if name is None:
        kinds = ", ".join(f"itk.{name}" for name in BOUNDARIES)
        raise TypeError(f"boundary_condition is {condition!r}; it must be an instance of one of {kinds}.")
    return Boundary(name, condition.GetConstant() if name.startswith("Constant") else None)


def _members(element: Any) -> NDArray[np.bool_]:
    """Python cannot read a structuring element, but eroding a hole draws its mirror image."""
    hole = np.ones(tuple(element.GetSize())[::-1], np.uint8)
    hole[tuple(element.GetRadius())[::-1]] = 0
    return np.array(np.flip(itk.fast_grayscale_erode_image_filter(hole, kernel=element)) == 0)


def _pixel_type(value: Any) -> np.dtype[Any]:
    try:
        dtype: np.dtype[Any] = np.dtype(value.dtype if isinstance(value, itk.support.types.itkCType) else value)
    except TypeError as error:
        raise TypeError(f"output_type is {value!r}; it must be a type such as itk.F or np.float32.") from error
    return dtype


def _keyed(name: str, kind: Kind, values: Mapping[Any, Any], space: Sequence[str]) -> Any:
    if kind.is_per_axis and set(values) <= set(space):
        return {space.index(axis): _plain(name, kind, value, space) for axis, value in values.items()}
    if set(values) != set(space):
        share = "among" if kind.is_per_axis else "all of"
        raise ValueError(f"{name} is {values!r}; its keys must be {share} {', '.join(space)}.")
    return [_plain(name, kind, values[axis], space) for axis in space]


def _plain(name: str, kind: Kind, value: Any, space: Sequence[str]) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Mapping):
        return _keyed(name, kind, value, space)
    if isinstance(value, itk.DataObject | itk.ProcessObject):
        value.Update()
        return itk.array_from_image(value)
    held = type(value).__name__
    if kind.form == "table" and not held.startswith("itk"):
        return np.array(table_values(name, kind, container_of(name, value).pixels))
    if hasattr(value, "__array__") and not held.startswith("itk"):
        return np.asarray(value).tolist()
    if held.startswith("itkFlatStructuringElement"):
        return _members(value)
    if held.startswith("itkArray2D"):
        return [[value.GetElement(row, column) for column in range(value.cols())] for row in range(value.rows())]
    if hasattr(value, "__len__") and hasattr(value, "__getitem__"):
        return [_plain(name, kind, value[number], space) for number in range(len(value))]
    raise TypeError(f"{name} is a {held}; it must be a number, a name, a list, an array or an image.")


def _schedule(rows: Any, dimension: int) -> list[list[int]]:
    rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
    if not (
        isinstance(rows, list)
        and rows
        and all(isinstance(row, list) and len(row) == dimension for row in rows)
        and all(isinstance(factor, int) and 0 < factor < 2**32 for row in rows for factor in row)
    ):
        raise ValueError(f"schedule is {rows!r}; it must have a row of {dimension} whole factors for each level.")
    return rows


def own_parameters(name: str) -> set[str]:
    """Those of a filter that reads a bank. The function hands all others to the bank."""
    return set(parameter_names(getattr(itk, name).values()[0])) - {"bank"}


def verify_names(name: str, parameters: Mapping[str, Any]) -> None:
    """Before any value is read, as that of a wrong name may be an array larger than memory."""
    bank = TRAITS[name].bank
    taken = {"output_type", *(own_parameters(name) if bank else ())}
    process = getattr(itk, bank or name).values()[0].New()
    for key in (key for key, value in parameters.items() if value is not None and key not in taken):
        if key != key.lower() or key == "input":
            raise TypeError(f"{key} is no parameter here; the input comes first, and the others are in lower case.")
        setter_of(process, key)


def portable(traits: Traits, parameters: Mapping[str, Any], space: Sequence[str]) -> dict[str, Any]:
    """Copies of the values, with those that are keyed by axis in ITK's order."""
    plain: dict[str, Any] = {}
    for name, value in parameters.items():
        kind = traits.kind(name)
        if value is None:
            continue
        if name == "output_type":
            plain[name] = _pixel_type(value)
        else:
            plain[name] = _boundary(value) if kind.form == "condition" else _plain(name, kind, value, space)
    for name, kind in traits.parameters.items():
        if kind.form == "axis" and isinstance(axis := plain.get(name), str):
            if axis not in space:
                raise ValueError(f"{name} is {axis!r}; it must be one of {', '.join(space)}.")
            plain[name] = space.index(axis)
        elif kind.form == "schedule" and name in plain:  # ITK ignores it unless the number of levels already fits it.
            rows = _schedule(plain.pop(name), len(space))
            if (levels := plain.setdefault("number_of_levels", len(rows))) != len(rows):
                raise ValueError(f"number_of_levels is {levels}; for this schedule it must be {len(rows)}.")
            plain[name] = rows
    return plain


def _for_itk(process: Any, name: str, value: Any) -> Any:
    if isinstance(value, Boundary):
        condition = getattr(itk, value.name)[type(process.GetInput())]()
        if value.constant is not None:
            condition.SetConstant(value.constant)
        return condition
    if traits_of(process).kind(name).form == "schedule":
        table = itk.Array2D[itk.UI](*np.shape(value))
        for (row, column), factor in np.ndenumerate(value):
            table.SetElement(row, column, int(factor))
        return table
    return value


def assign(process: Any, parameters: Mapping[str, Any]) -> None:
    for name, value in parameters.items():
        setter = setter_of(process, name)
        try:
            for arguments in value.items() if isinstance(value, dict) else [(_for_itk(process, name, value),)]:
                setter(*arguments)
        except (TypeError, ValueError, OverflowError) as error:
            raise ValueError(*refusal_of(process, name, value, error).args) from error
