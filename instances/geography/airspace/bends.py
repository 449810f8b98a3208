"""The corners of many flights, stored as trees because a site's flights share their beginnings."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from instances.common.arrays import Floats, Ints

NONE = -1


@dataclass(frozen=True, eq=False)
class Bends(Mapping[int, Floats]):
    """The corners between the ends of each flight that is not straight, by the flight's number."""

    last: Ints
    """Each flight's last corner, or `NONE`."""
    corners: Floats
    before: Ints
    """The corner before each corner, or `NONE`."""

    @classmethod
    def straight(cls, count: int) -> "Bends":
        """For so many straight flights."""
        return cls(np.full(count, NONE), np.empty((0, 2)), np.empty(0, dtype=np.int64))

    @classmethod
    def merged(cls, count: int, parts: list[tuple[Ints, "Bends"]]) -> "Bends":
        """For so many flights, from parts that each give the numbers of their own."""
        whole = cls.straight(count)
        corners, before, offset = [whole.corners], [whole.before], 0
        for flights, part in parts:
            whole.last[flights] = np.where(part.last == NONE, NONE, part.last + offset)
            corners.append(part.corners)
            before.append(np.where(part.before == NONE, NONE, part.before + offset))
            offset += len(part.before)
        return cls(whole.last, np.vstack(corners), np.concatenate(before))

    def of(self, flights: Ints) -> "Bends":
        """For these flights, numbered anew. The number -1 stands for a straight one."""
        return replace(self, last=np.append(self.last, NONE)[flights])

    def legs(self, starts: Floats, ends: Floats) -> tuple[Floats, Floats, Ints]:
        """The start, end and flight of each straight part, given the flights' own ends."""
        parts, flight, corner = [], np.arange(len(self.last)), self.last
        while len(flight):
            bent, start = corner != NONE, starts[flight]
            start[bent] = self.corners[corner[bent]]
            parts.append((start, ends, flight))
            ends, flight, corner = start[bent], flight[bent], self.before[corner[bent]]
        start, end, flight = map(np.concatenate, zip(*parts, strict=True))
        return start, end, flight

    def __getitem__(self, flight: int) -> Floats:
        if not 0 <= flight < len(self.last) or self.last[flight] == NONE:
            raise KeyError(flight)
        chain = [self.last[flight]]
        while self.before[chain[-1]] != NONE:
            chain.append(self.before[chain[-1]])
        return self.corners[chain[::-1]]

    def __iter__(self) -> Iterator[int]:
        return iter(np.flatnonzero(self.last != NONE).tolist())

    def __len__(self) -> int:
        return int(np.count_nonzero(self.last != NONE))
