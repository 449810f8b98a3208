"""A damaged file is read or refused with its name; nothing else may happen."""

import pytest
from hypothesis import given, settings, strategies as st

from gotplan import InputError
from tests.instances.importers.samples import REGION, region, write

SCRAPS = st.sampled_from(
    [b"", b"0", b"-", b",", b".", b'"', b"\n", b"[]", b"e999", b"null", b"\xff", b"99"]
)
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 9), SCRAPS), min_size=1, max_size=3)


@pytest.mark.parametrize(
    ("role", "name"),
    [
        ("roads", "roads.geojson"),
        ("sites", "sites.csv"),
        ("parcels", "parcels.csv"),
        ("sites", "fleet-sites.csv"),
        ("parcels", "fleet-parcels.csv"),
        ("vehicles", "vehicles.toml"),
        ("zones", "airspace.openair"),
        ("zones", "geozones.ed318.json"),
        ("zones", "substation.kml"),
    ],
)
@settings(max_examples=30)
@given(edits=EDITS)
def test_a_damaged_file(tmp_path_factory, role, name, edits):
    data = (REGION / name).read_bytes()
    for where, length, scrap in edits:
        start = int(where * len(data))
        data = data[:start] + scrap + data[start + length :]
    try:
        instance, account = region(**{role: write(tmp_path_factory.mktemp("damage"), name, data)})
    except InputError as error:
        assert name in str(error) or "from the nearest road" in str(error)
    else:
        zones = sum(tally.kept.total() for tally in account.tallies if tally.what == "zones")
        assert zones == len(instance.zones.features if instance.zones else ())
