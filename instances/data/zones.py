"""No-fly zones as the instance file holds them: GeoJSON polygons."""

from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, model_validator

from instances.data.fields import Coordinate, Record

Position = Annotated[tuple[Coordinate, ...], Field(min_length=2, max_length=4)]
Ring = Annotated[tuple[Position, ...], Field(min_length=3)]
Rings = Annotated[tuple[Ring, ...], Field(min_length=1)]


_NAMES = ("FeatureCollection", "Feature", "Polygon", "MultiPolygon", "GeometryCollection")
_TYPES = {name.lower(): name for name in _NAMES}


def _respelt(data: Any) -> Any:
    """GeoJSON with `polygon` as `Polygon`, also in its geometries, which their type tells apart."""
    if isinstance(data, list):
        return [_respelt(item) for item in data]
    if not isinstance(data, dict):
        return data
    changes = {key: _respelt(data[key]) for key in ("geometry", "geometries") if key in data}
    if name := _TYPES.get(str(data.get("type")).strip().lower()):
        changes["type"] = name
    return data | changes


class _GeoJson(Record):
    # GeoJSON allows members of anybody's choosing; they are kept.
    model_config = ConfigDict(extra="allow")

    @model_validator(mode="before")
    @classmethod
    def _types_in_any_case(cls, data: Any) -> Any:
        return _respelt(data)


class Polygon(_GeoJson):
    """An outer ring, then its holes."""

    type: Literal["Polygon"]
    coordinates: Rings


class MultiPolygon(_GeoJson):
    """Several polygons."""

    type: Literal["MultiPolygon"]
    coordinates: tuple[Rings, ...]


class GeometryCollection(_GeoJson):
    """Several polygons and multipolygons."""

    type: Literal["GeometryCollection"]
    geometries: tuple[Annotated[Polygon | MultiPolygon, Field(discriminator="type")], ...]


class Zone(_GeoJson):
    """One no-fly zone."""

    type: Literal["Feature"] = "Feature"
    properties: dict[str, Any] | None = Field(default_factory=dict)
    geometry: Polygon | MultiPolygon | GeometryCollection = Field(discriminator="type")

    @property
    def polygons(self) -> list[Rings]:
        """Each polygon's rings, whatever the geometry's type."""
        shape = self.geometry
        parts = shape.geometries if isinstance(shape, GeometryCollection) else (shape,)
        return [
            rings
            for part in parts
            for rings in ((part.coordinates,) if isinstance(part, Polygon) else part.coordinates)
        ]


class Zones(_GeoJson):
    """All the no-fly zones."""

    type: Literal["FeatureCollection"] = "FeatureCollection"
    features: tuple[Zone, ...]

    @property
    def names(self) -> list[str]:
        """Each zone's `name` property, else its number from 1."""
        return [
            str((zone.properties or {}).get("name") or f"zone {number}")
            for number, zone in enumerate(self.features, start=1)
        ]
