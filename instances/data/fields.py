"""The value types of gotplan's files, lenient where what a person typed has one meaning."""

import unicodedata
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from instances.common import limits


class Record(BaseModel):
    """An immutable record in which an unknown key is an error."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_by_name=True,
        serialize_by_alias=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )


def _identifier(value: Any) -> Any:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value.strip())
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return str(value) if type(value) in (int, float) else value


def _keyword(value: Any) -> Any:
    return "_".join(value.lower().replace("-", " ").split()) if isinstance(value, str) else value


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"should be a number, not {str(value).lower()}")
    return value


def _flag(value: Any) -> Any:
    return value.strip() if isinstance(value, str) else value


Keyword = BeforeValidator(_keyword)
"""Reads `Remote depot` as `remote_depot`."""

Id = Annotated[str, Field(min_length=1), BeforeValidator(_identifier)]
Flag = Annotated[bool, BeforeValidator(_flag)]
Coordinate = Annotated[float, Field(ge=-limits.NUMBER, le=limits.NUMBER), BeforeValidator(_number)]
Amount = Annotated[float, Field(ge=0, le=limits.NUMBER), BeforeValidator(_number)]
Speed = Annotated[float, Field(ge=0.001, le=limits.NUMBER), BeforeValidator(_number)]
Count = Annotated[int, Field(ge=0, le=int(limits.NUMBER)), BeforeValidator(_number)]
