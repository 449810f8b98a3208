"""Sizes past which input is refused, before it can exhaust memory or time."""

from instances.common.errors import InputError

FILE_BYTES = 256 * 2**20
UNPACKED_BYTES = 1024 * 2**20
NESTING = 64
NODES = 2_000_000
PARCELS = 50_000
TRUCKS = 200
DRONES = 10_000  # on one truck or at one depot
STOPS = 12_000
FLIGHTS = 10_000_000
ZONE_VERTICES = 2_000_000
ZONE_CORNERS = 250_000
TERRAIN_HEIGHTS = 25_000_000
SIGHT_LINES = 30_000_000
ROAD_VERTICES = 4 * NODES
SHEET_CELLS = 30_000_000
TSPLIB_NODES = 6_000  # an instance holds the whole matrix
NUMBER = 1e12


def require_within(count: int, limit: int, what: str, source: object) -> None:
    """Refuse `count` of `what` in `source` if that is over `limit`."""
    if count > limit:
        raise InputError(f"{source}: {count:,} {what} is over the limit of {limit:,}")
