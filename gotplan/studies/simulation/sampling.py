"""The random days of a simulation. A draw belongs to a road or a parcel, so plans share it."""

import hashlib
import json
import math
from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field

from gotplan.solving.limits import Seed
from instances.common.arrays import Floats
from instances.data.fields import Amount, Coordinate, Count, Record
from instances.geography.flying import wind_vector

MOST_DRAWS = 1_000_000

Spread = Annotated[Amount, Field(le=3)]
"""A standard deviation as a share of the mean."""


class Uncertainty(Record):
    """What is uncertain, and by how much."""

    draws: Annotated[Count, Field(ge=1, le=MOST_DRAWS)]
    seed: Seed
    drive_cv: Spread
    flight_cv: Spread
    service_cv: Spread
    correlation: Annotated[Amount, Field(le=1)]
    wind_ms: Annotated[Amount, Field(le=200)]
    wind_cv: Spread
    wind_from: Annotated[Coordinate, Field(ge=-360, le=360)] | None
    wind_sd_deg: Annotated[Amount, Field(le=360)]
    deadline_s: Amount | None


class Sampler:
    """Each method gives an array with a value for each simulated day."""

    def __init__(self, uncertainty: Uncertainty) -> None:
        self.given = uncertainty

    def drive(self, *road: object) -> Floats:
        """The factor on a road's time. A part of it is the day's traffic, on all roads alike."""
        return self._factor(self.given.drive_cv, "drive", *road, shared=self.given.correlation)

    def flight(self, parcel: str) -> Floats:
        """The factor on a drone's time in the air."""
        return self._factor(self.given.flight_cv, "flight", parcel)

    def handover(self, parcel: str) -> Floats:
        """The factor on handing a parcel over, by truck or by drone."""
        return self._factor(self.given.service_cv, "handover", parcel)

    def loading(self, parcel: str) -> Floats:
        """The factor on unloading a parcel and putting it on its drone."""
        return self._factor(self.given.service_cv, "loading", parcel)

    @cached_property
    def wind(self) -> Floats:
        """Two rows: the wind's speed towards the east, and towards the north."""
        given, directions = self.given, self._generator("wind direction")
        if given.wind_from is None:
            from_deg = directions.uniform(0, 360, given.draws)
        else:
            from_deg = directions.normal(given.wind_from, given.wind_sd_deg, given.draws)
        return wind_vector(given.wind_ms * self._factor(given.wind_cv, "wind speed"), from_deg)

    @cached_property
    def _traffic(self) -> Floats:
        return self._generator("traffic").standard_normal(self.given.draws)

    def _factor(self, spread: float, *key: object, shared: float = 0) -> Floats:
        """Lognormal with mean 1, so that no time is negative and none changes on average."""
        if not spread:
            return np.ones(self.given.draws)
        normal = self._generator(*key).standard_normal(self.given.draws)
        if shared:
            normal = math.sqrt(1 - shared) * normal + math.sqrt(shared) * self._traffic
        variance = math.log1p(spread**2)
        return np.asarray(np.exp(math.sqrt(variance) * normal - variance / 2))

    def _generator(self, *key: object) -> np.random.Generator:
        digest = hashlib.sha256(json.dumps([self.given.seed, *key]).encode()).digest()
        return np.random.default_rng(int.from_bytes(digest))
