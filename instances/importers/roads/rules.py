"""What the truck may use of a road map."""

from instances.data.fields import Amount, Flag, Record


class RoadRules(Record):
    """The import's options of the same names."""

    truck_weight_t: Amount | None = None
    truck_height_m: Amount | None = None
    ferries: Flag = False

    def size(self, dimension: str) -> float | None:
        """The truck's `weight` in tonnes or `height` in metres, if it was given."""
        return self.truck_weight_t if dimension == "weight" else self.truck_height_m
