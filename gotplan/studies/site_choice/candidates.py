"""The days of demand, and what each candidate site can do on each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from gotplan import api
from gotplan.studies.common.changes import flown_from, why_idle, with_kind
from instances.common.errors import InputError, suggestion
from instances.data.instance import Instance
from instances.data.records import Kind

Sites = frozenset[str]


class Demand(NamedTuple):
    """One day."""

    name: str
    instance: Instance
    unserved: frozenset[str]
    """The parcels that are unserved with no candidate open."""
    reach: dict[str, set[str]]
    """The parcels in range of each candidate whose opening changes something."""
    remarks: dict[str, str]
    """Why opening each other candidate changes nothing."""

    def unserved_with(self, sites: Sites) -> int:
        """How many parcels stay unserved, which takes no solve: an open site only adds options."""
        return len(self.unserved.difference(*(self.reach.get(site, ()) for site in sites)))


def demand_of(name: str, source: Instance | Path, candidates: Sequence[str], kind: Kind) -> Demand:
    """A day, with what the candidates would add to it."""
    given = api.prepare(source)
    instance = given.instance
    if instance.depot.id in candidates:
        raise InputError(f'candidates: "{instance.depot.id}" is the depot of {name}; leave it out')
    opened = api.prepare(with_kind(instance, candidates, kind))
    already = {node.id for node in instance.nodes if node.kind == kind and node.may_launch}
    reach, remarks = {}, {}
    for site in candidates:
        if site in already:
            remarks[site] = f"it is a {kind.replace('_', ' ')} already, and stays one"
        elif cause := why_idle(opened, site):
            remarks[site] = cause
        else:
            reach[site] = flown_from(opened, site) & given.unserved.keys()
    return Demand(name, instance, frozenset(given.unserved), reach, remarks)


def require_known(candidates: Sequence[str], days: Sequence[Demand]) -> None:
    """Refuse a candidate that is a node on no day."""
    known = {node.id for day in days for node in day.instance.nodes}
    for site in candidates:
        if site not in known:
            raise InputError(f'candidates: unknown node "{site}"{suggestion(site, known)}')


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
