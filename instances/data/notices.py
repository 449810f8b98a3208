"""What whoever runs a plan must be told about its airspace."""

from datetime import datetime, time

from instances.data.instance import Instance

NO_AUTHORISATION = "A plan is not a flight authorisation."


def airspace_notices(instance: Instance, start: time | datetime | None, got_s: float) -> list[str]:
    """A sentence for each way in which a plan of this start and length may lack airspace."""
    if instance.flights is None and not (instance.zones and instance.zones.features):
        return ["This instance has no no-fly zones, so its drones fly straight over everything."]
    return []
