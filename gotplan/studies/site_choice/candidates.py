"""The days of demand, and what each candidate site can do on each."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gotplan import api
from gotplan.studies.common.changes import flown_from, why_idle, with_kind
from instances.common.errors import InputError
from instances.data.instance import Instance
from instances.data.records import Kind

Sites = frozenset[str]


class Opening(NamedTuple):
    """What a chosen node becomes."""

    kind: Kind
    drones: int | None

    def of(self, instance: Instance, sites: Collection[str]) -> Instance:
        return with_kind(instance, sites, self.kind, self.drones)


class Demand(NamedTuple):
    """One day."""

    name: str
    instance: Instance
    at_stake: frozenset[str]
    """The parcels that nothing but a candidate can serve."""
    reach: dict[str, set[str]]
    """Those that each candidate could fly once open, if its opening changes something."""
    reach_before: dict[str, set[str]]
    """And as it is. A hub that becomes a remote depot may lose some, as by having no drones."""
    remarks: dict[str, str]
    """Why opening each other candidate changes nothing."""

    def unserved_with(self, sites: Sites) -> int:
        """How many parcels stay unserved, which takes no solve: no site's flights need another."""
        reaches = (self.reach[s] if s in sites else self.reach_before[s] for s in self.reach)
        return len(self.at_stake.difference(*reaches))


def demand_of(
    name: str, source: Instance | Path, candidates: Sequence[str], opening: Opening
) -> Demand:
    """A day, with what the candidates would add to it."""
    given, kind = api.prepare(source), opening.kind
    instance, options = given.instance, given.options
    if instance.depot.id in candidates:
        raise InputError(f'candidates: "{instance.depot.id}" is the depot of {name}; leave it out')
    opened = api.prepare(opening.of(instance, candidates))
    already = {node.id for node in instance.nodes if node.kind == kind and node.may_launch}
    changing, remarks = [], {}
    for site in candidates:
        if site in already:
            remarks[site] = f"it is a {kind.replace('_', ' ')} already, and stays one"
        elif (cause := why_idle(opened, site)) and not flown_from(given, site):
            remarks[site] = cause
        else:
            changing.append(site)
    stops = [given.stop_index.get(site, -1) for site in changing]
    safe = options.parcel[~(options.drone & np.isin(options.stop, stops))]
    at_stake = {p.id for p in instance.parcels} - {given.parcel_ids[p] for p in np.unique(safe)}
    after, before = (
        {site: flown_from(problem, site) & at_stake for site in changing}
        for problem in (opened, given)
    )
    return Demand(name, instance, frozenset(at_stake), after, before, remarks)


def remarks_on(candidates: Sequence[str], days: Sequence[Demand]) -> Iterator[str]:
    """A sentence for each candidate and cause for which it changes nothing on some days."""
    for site in candidates:
        days_by_cause = defaultdict(list)
        for day in days:
            if site in day.remarks:
                days_by_cause[day.remarks[site]].append(day.name)
        for cause, names in days_by_cause.items():
            some = f" on {', '.join(names)}" if len(names) < len(days) else ""
            yield f'opening "{site}" changes nothing{some}: {cause}'
