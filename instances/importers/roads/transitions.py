"""Overture's prohibited transitions, as paths of vertices."""

from collections.abc import Hashable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from instances.importers.roads.access import Tags
from instances.importers.roads.overture import HEADINGS, Course, binds, listed
from instances.importers.roads.rules import RoadRules


class Transition(NamedTuple):
    """The headings in which it begins, each further segment with its connector, and how it ends."""

    headings: list[str]
    steps: list[tuple[str, str]]
    ends_forward: bool


class Segment(NamedTuple):
    """A segment's vertices, each connector's index among them, and the transitions from it."""

    vertices: list[Hashable]
    connectors: dict[str, int]
    transitions: list[Transition]

    def beside(self, connector: str, forward: bool) -> list[Hashable]:
        """The next vertex from a connector, unless the segment ends there."""
        at = self.connectors[connector]
        return self.vertices[at + 1 : at + 2] if forward else self.vertices[:at][-1:]


def segment_of(vertices: list[Hashable], course: Course, tags: Tags, rules: RoadRules) -> Segment:
    """A transition that may bind the truck, as at some times, is kept."""
    connectors = {c["connector_id"]: course.nearest(c["at"]) for c in listed(tags, "connectors")}
    transitions = [
        Transition(
            [heading for heading in HEADINGS if binds(rule, heading, rules) is not False],
            [(str(step["segment_id"]), str(step["connector_id"])) for step in rule["sequence"]],
            rule["final_heading"] == "forward",
        )
        for rule in listed(tags, "prohibitedtransitions")
    ]
    return Segment(vertices, connectors, [own for own in transitions if own.headings])


def prohibited(source: Segment, segments: Mapping[str, Segment]) -> Iterator[list[list[Hashable]]]:
    """The paths of each transition from a segment; none if a part of it is missing."""
    for transition in source.transitions:
        try:
            yield list(_paths(source, transition, segments))
        except LookupError:
            yield []


def _paths(
    source: Segment, transition: Transition, segments: Mapping[str, Segment]
) -> Iterator[list[Hashable]]:
    first, (last, entry) = transition.steps[0][1], transition.steps[-1]
    via = [source.vertices[source.connectors[first]]]
    for (name, enter), (_, leave) in pairwise(transition.steps):
        start, end = (segments[name].connectors[connector] for connector in (enter, leave))
        step = 1 if start < end else -1
        via += [segments[name].vertices[n + step] for n in range(start, end, step)]
    for heading in transition.headings:
        for before in source.beside(first, heading == "backward"):
            for after in segments[last].beside(entry, transition.ends_forward):
                yield [before, *via, after]
