"""Validation of parameters, with messages that a user can act on."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from fdrkit.errors import InputError, quoted, suggestion


class Group(BaseModel):
    """Parameters that belong together. A field's docstring is its documentation everywhere."""

    model_config = ConfigDict(
        defer_build=True,
        extra="forbid",
        frozen=True,
        use_attribute_docstrings=True,
        coerce_numbers_to_str=True,
        allow_inf_nan=False,
    )


def _as_items(value: Any) -> Any:
    """Let `-p alphas 0.01,0.05` and `-p stratify run` stand for lists, which `-p` cannot spell."""
    if isinstance(value, str):
        return [item.strip(" '\"") for item in value.strip("[]() ").split(",") if item.strip()]
    return [value] if isinstance(value, int | float | os.PathLike) else value


def _as_path_text(value: Any) -> Any:
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _refuse_switch(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


def _compiles(pattern: str) -> str:
    try:
        re.compile(pattern)
    except re.error as error:
        raise ValueError(f"should be a regular expression ({error})") from None
    return pattern


Items = BeforeValidator(_as_items)
Number = Annotated[float, BeforeValidator(_refuse_switch)]
Rate = Annotated[Number, Field(gt=0, lt=1)]
Share = Annotated[Number, Field(ge=0, le=1)]
Positive = Annotated[Number, Field(gt=0)]
Count = Annotated[int, BeforeValidator(_refuse_switch), Field(ge=0)]
Text = Annotated[str, Field(min_length=1)]
FilePath = Annotated[Text, BeforeValidator(_as_path_text)]
Pattern = Annotated[Text, AfterValidator(_compiles)]

G = TypeVar("G", bound=Group)


def check(group: type[G], values: Mapping[str, Any]) -> G:
    """Validate `values` as one group of parameters."""
    _refuse_unknown(values, group.model_fields)
    try:
        return group(**values)
    except ValidationError as error:
        problem = error.errors()[0]
        reason = problem["msg"].removeprefix("Value error, ").replace("Input should", "should")
        if not problem["loc"]:
            raise InputError(reason) from None
        name = str(problem["loc"][0])
        meaning = group.model_fields[name].description
        raise InputError(f"Parameter {name} is {quoted(values[name])}, but {reason}.\n{name}: {meaning}") from None


def split(values: Mapping[str, Any], *groups: type[Group]) -> list[dict[str, Any]]:
    """Divide `values` among the groups that define them, refusing unknown names and values out of range."""
    _refuse_unknown(values, [name for group in groups for name in group.model_fields])
    by_group = [{name: value for name, value in values.items() if name in group.model_fields} for group in groups]
    for group, given in zip(groups, by_group, strict=True):
        check(group, given)
    return by_group


def _refuse_unknown(values: Iterable[str], known: Iterable[str]) -> None:
    names = list(known)
    for name in values:
        if name not in names:
            hint = suggestion(str(name), names) or " The notebook's first code cell lists its parameters."
            raise InputError(f"Unknown parameter {quoted(name)}.{hint}")
