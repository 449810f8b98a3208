"""The ground's heights as the instance file holds them: a grid, written out or packed."""

import base64
import zlib
from functools import lru_cache
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, TypeAdapter, field_validator, model_validator

from instances.common import limits
from instances.common.arrays import frozen
from instances.data.fields import Coordinate, Record

Heights = NDArray[np.float32]
Step = Annotated[Coordinate, Field(gt=1e-9)]
Rows = tuple[tuple[Annotated[Coordinate, Field(ge=-1e5, le=1e5)] | None, ...], ...]

_UNKNOWN = -(2**24)
_HEADER_BYTES = 12


class Terrain(Record):
    """Heights above sea level, on a regular grid in the instance's coordinates."""

    west: Coordinate
    north: Coordinate
    """The position of the first height."""
    step_x: Step
    step_y: Step
    heights_m: Rows | str = Field(repr=False)
    """Rows from north to south, with null where the ground is unknown; or what `packed` gives."""

    @property
    def grid(self) -> Heights:
        """The heights by row and column; NaN where they are unknown."""
        if isinstance(self.heights_m, str):
            return _unpacked(self.heights_m)
        return np.array(self.heights_m, dtype=np.float32)

    @field_validator("heights_m", mode="wrap")
    @classmethod
    def _text_or_rows(cls, value: Any, _: Any) -> Any:
        """Chosen here, so that a fault in the rows is not also reported as a lack of text."""
        if isinstance(value, str):
            return value
        rows: Rows = TypeAdapter(Rows).validate_python(value)
        if len(set(map(len, rows))) > 1:
            raise ValueError("its rows should all have the same length")
        return rows

    @model_validator(mode="after")
    def _has_a_cell(self) -> Self:
        if min(self.grid.shape) < 2:
            raise ValueError("heights_m should have at least 2 rows of 2 heights")
        return self


def packed(grid: Heights) -> str:
    """Heights to a decimetre, in about a byte each.

    The text is Base64 of zlib of 32-bit integers: the rows, the columns and the units in a metre,
    then each height's difference from the plane through its neighbours to the north and west.
    """
    per_metre = 10 if np.nanmax(grid % 1, initial=0) else 1
    units = np.nan_to_num(np.rint(grid * per_metre), nan=_UNKNOWN).astype(np.int32)
    for axis in (0, 1):
        units = np.diff(units, axis=axis, prepend=np.int32(0))
    # With the sign in the lowest bit and like bytes together, three quarters are runs of zeros.
    planes = ((units << 1) ^ (units >> 31)).astype("<i4").reshape(-1, 1).view(np.uint8).T
    packer = zlib.compressobj(strategy=zlib.Z_RLE)
    header = np.array([*grid.shape, per_metre], dtype="<i4").tobytes()
    return base64.b64encode(packer.compress(header + planes.tobytes()) + packer.flush()).decode()


@lru_cache(maxsize=2)  # every changed copy of an instance is validated again
def _unpacked(text: str) -> Heights:
    try:
        unpacker = zlib.decompressobj()
        most = _HEADER_BYTES + 4 * limits.TERRAIN_HEIGHTS
        data = unpacker.decompress(base64.b64decode(text), most + 1)
        rows, columns, per_metre = np.frombuffer(data, "<i4", count=3).tolist()
        if not unpacker.eof or min(rows, columns, per_metre) < 1:
            raise ValueError
        planes = np.frombuffer(data, np.uint8, offset=_HEADER_BYTES).reshape(4, rows * columns)
    except (ValueError, zlib.error):
        raise ValueError("heights_m is damaged or too large; import the terrain again") from None
    units = planes.T.copy().view("<i4").reshape(rows, columns)
    units = (units >> 1) ^ -(units & 1)
    for axis in (0, 1):
        units = units.cumsum(axis=axis, dtype=np.int32)
    grid: Heights = units.astype(np.float32) / np.float32(per_metre)
    grid[units == _UNKNOWN] = np.nan
    return frozen(grid)
