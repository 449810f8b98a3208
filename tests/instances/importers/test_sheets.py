"""Weights, details, sites' drones, rows that hold no place, and bad rows."""

import openpyxl
import pytest

from gotplan import InputError, import_instance
from tests.instances.importers.samples import REGION, collection, feature, region, sheet, write

LB = 0.45359237
SITES = "id,kind,lon,lat,{}\nA,depot,10,50,{}\nB,remote,10.0836,50.009,{}\nC,hub,10.088,50,{}\n"


def weights(instance):
    return [parcel.weight_kg for parcel in instance.parcels]


@pytest.mark.parametrize(
    ("heading", "cells", "kg"),
    [
        ("weight_kg", ["2.5", "", "-"], [2.5, 0, 0]),
        ("Weight (g)", ["800", "1.5 kg", '"1,250"'], [0.8, 1.5, 1.25]),
        ("Weight [lbs]", ["2", "8 oz"], [2 * LB, LB / 2]),
        ("Gewicht in Gramm", ["800"], [0.8]),
        ("kg", ['"2,5"', '"1,250"', "1e1"], [2.5, 1.25, 10]),
        ("Weight", ["800g", "2 LB 4 oz", '"1,5 Kg."', "0.1 t"], [0.8, 2.25 * LB, 1.5, 100]),
        ("Weight", ["1.250 kg"], [1.25]),
    ],
)
def test_weights(tmp_path, heading, cells, kg):
    instance, account = region(parcels=sheet(tmp_path, heading, *cells))
    assert weights(instance) == pytest.approx(kg)
    assert not any("kilograms" in warning for warning in account.warnings)


def test_what_is_assumed_of_weights_is_said(tmp_path):
    instance, account = region(parcels=sheet(tmp_path, "Weight", "31", ""))
    assert weights(instance) == [31, 0]
    assert "read as kilograms" in account.warnings[0]
    assert "count as 0 kg: 1" in str(account)
    assert "of 31 kg, may fly" in str(account)
    limited = region(parcels=sheet(tmp_path, "drone", "y"), vehicles={"drone": {"payload_kg": 2}})
    assert "has no weights" in limited.account.warnings[0]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("heavy", "is not a number"),
        ("-2", "must not be negative"),
        ("2 stone", '"stone" is not kg'),
        ("1e99", "over the limit"),
        ('"1,250"', "--decimal"),
    ],
)
def test_a_weight_that_is_not_clear_is_refused(tmp_path, cell, message):
    with pytest.raises(InputError, match=f"row 2: weight.*{message}"):
        region(parcels=sheet(tmp_path, "weight", cell))


def test_a_workbooks_formats_give_units_and_keep_zeros(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "lon", "lat", "Weight", "Postcode", "Phone", "Mobile"])
    book.active.append(["a", 10.021, 50.002, 1.125, 1067, 791234567, 41791234567])
    for cell, shown in {"D2": '0.0\\ "lb"', "E2": "00000", "F2": "000\\ 000\\ 00\\ 00"}.items():
        book.active[cell].number_format = shown
    book.save(tmp_path / "a.xlsx")
    (parcel,) = region(parcels=tmp_path / "a.xlsx").instance.parcels
    assert parcel.weight_kg == pytest.approx(1.125 * LB)
    assert list(parcel.details.values()) == ["01067", "079 123 45 67", "41791234567"]


def test_other_columns_travel_as_text_and_the_tracking_number_is_the_id(tmp_path):
    heading = "Name,Tracking no,Phone,Phone,From,To,Height,Notes"
    rows = 'Ann,007,+41 79 012,0791,Shop,Flat 2,1.50,"=1+1, ring"', "Ann,008,,,,,,"
    instance, account = region(parcels=sheet(tmp_path, heading, *rows))
    assert [parcel.id for parcel in instance.parcels] == ["007", "008"]
    assert instance.parcels[0].details == {
        "Name": "Ann", "Phone": "+41 79 012", "Phone (column 6)": "0791", "From": "Shop",
        "To": "Flat 2", "Height": "1.50", "Notes": "=1+1, ring",
    }  # fmt: skip
    assert instance.parcels[1].details == {"Name": "Ann"}
    assert not [warning for warning in account.warnings if "parcels.csv" in warning]
    assert 'as text: "Name", "Phone"' in str(account)


def test_a_point_layer_has_the_same_columns(tmp_path):
    point = feature("Point", [10.021, 50.002], weight_g=250.0, window="9:00-10:00", zip="01067")
    path = write(tmp_path, "a.geojson", collection(point))
    (parcel,) = region(parcels=path, start="08:00").instance.parcels
    assert (parcel.weight_kg, parcel.latest_s, parcel.details) == (0.25, 7200, {"zip": "01067"})


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        ("wieght", "weight"),
        ("Erliest", "earliest"),
        ("Weight (stone)", "weight"),
        ("due", "latest"),
    ],
)
def test_a_column_that_seems_misspelt_is_warned_of(tmp_path, heading, meant):
    instance, account = region(parcels=sheet(tmp_path, heading, "900"))
    assert f'not read: "{heading}"; if it is meant as "{meant}"' in account.warnings[0]
    assert instance.parcels[0].details == {heading: "900"}


@pytest.mark.parametrize(
    ("heading", "cell", "meant"),
    [
        ("Wunschzeit", "9:00-12:00", "window"),
        ("Load", "2 kg", "weight"),
        ("Time", "9:00", "window"),
    ],
)
def test_a_column_whose_cells_seem_meant_to_be_read_is_warned_of(tmp_path, heading, cell, meant):
    account = region(parcels=sheet(tmp_path, heading, cell)).account
    assert f'"{heading}"; if it is meant as "{meant}"' in account.warnings[0]


def test_flags_and_shelves_are_no_times(tmp_path):
    (parcel,) = region(parcels=sheet(tmp_path, "Open,Slot", "1,2-3")).instance.parcels
    assert (parcel.latest_s, parcel.details) == (None, {"Open": "1", "Slot": "2-3"})


def drones(tmp_path, *cells, **vehicles):
    sites = write(tmp_path, "sites.csv", SITES.format(*cells))
    instance, account = region(sites=sites, vehicles=vehicles)
    return [(node.drones, node.max_launches) for node in instance.nodes[:3]], account


def test_the_sites_drones(tmp_path):
    found, account = drones(tmp_path, "Drones", 3, 0, 0)
    assert found == [(3, None), (0, None), (None, None)]
    assert "unlimited on the trucks" in str(account)
    found, account = drones(tmp_path, "Drones", 3, 1, "", depot_drones=5, remote_depot_drones=2)
    assert found[:2] == [(5, None), (1, None)]
    assert "in place of the sheet's 3" in account.warnings[0]
    assert drones(tmp_path, "Drones", "", "", "", remote_depot_drones=2)[0][1] == (2, None)
    with pytest.raises(InputError, match=r"(?s)row 2: drones.*row 3: drones.*row 4.*--truck-dro"):
        drones(tmp_path, "Drones", 1.5, -1, 2)


def test_the_first_releases_headings_keep_their_meaning(tmp_path):
    assert drones(tmp_path, "Max drones", 3, 2, "")[0][:2] == [(None, 3), (None, 2)]
    assert drones(tmp_path, "drones", "yes", "no", "")[0][0] == (None, None)
    assert not region(parcels=sheet(tmp_path, "drones", "0")).instance.parcels[0].drone


@pytest.mark.parametrize(
    "last", ["Total,,,,3", "TOTAL:,,,,", ",,Sum,,3", "Total (2 parcels),2,,,3", ",,,,3",
             "Gesamt,20.17,100.038,,3"],
)  # fmt: skip
def test_a_row_of_units_is_used_and_a_total_is_passed_over(tmp_path, last):
    rows = (
        "id,lon,lat,Service,Weight\n,deg,°,[min],lb\na,10.021,50.002,2,1\nTotal,10.149,50.036,,2\n"
    )
    instance, account = region(parcels=write(tmp_path, "a.csv", rows + last))
    assert [parcel.id for parcel in instance.parcels] == ["a", "Total"]
    assert weights(instance) == pytest.approx([LB, 2 * LB])
    assert 120 in [node.service_s for node in instance.nodes]
    assert "row 2: is passed over as a row of units" in account.warnings[0]
    assert "passed over as a total: row 5" in account.warnings[1]


@pytest.mark.parametrize(("heading", "unit"), [("Weight (kg)", "g"), ("service_s", "h")])
def test_a_unit_that_cannot_be_used_is_not_passed_over(tmp_path, heading, unit):
    path = write(tmp_path, "a.csv", f"lon,lat,{heading}\n,,{unit}\n10,50,1")
    with pytest.raises(InputError, match=f'row 2: .* cannot be read in "{unit}"'):
        region(parcels=path)


def test_a_table_of_roads_takes_units_and_totals_and_nodes_named_like_units(tmp_path):
    roads = write(tmp_path, "roads.csv", "from,to,length\n,,km\ns,t,2\nt,g,1\nTotal,,3")
    sites, parcels = write(tmp_path, "s.csv", "node\ns"), write(tmp_path, "p.csv", "node,fly\ng,t")
    instance = import_instance(roads, sites, parcels).instance
    assert sorted(road.length_m for road in instance.roads) == [1000, 2000]
    assert [parcel.node for parcel in instance.parcels] == ["g"]


def test_a_row_with_nothing_but_text_is_not_lost_in_silence(tmp_path):
    path = write(tmp_path, "a.csv", "address,lon,lat\nMill Lane 1,10,50\nNowhere 2,,")
    assert 'row 3 ("Nowhere 2")' in region(parcels=path).account.warnings[0]


def test_bad_rows_are_listed_together_in_order(tmp_path):
    rows = [
        "a,10,50,,,9:00-8:00,", "b,east,50,,,,", "a,10,50,,,,", "d,10,50,maybe,,,", "e,,,,,,",
        "f,10,50,,x,,", "g,10,50,,,,Hil store", "h,10,120,,,,", "i,10,0,50,0,,,,x", ",10,50,,,,",
        "k,10,,,,,", "fine,10,50,,,,", "m,10,50,,-1,,",
    ]  # fmt: skip
    path = write(tmp_path, "a.csv", "\n".join(["id,lon,lat,drone,kg,window,site", *rows]))
    with pytest.raises(InputError) as caught:
        region(parcels=path)
    *listed, rest = str(caught.value).splitlines()
    assert [line.split("row ")[1][:2].strip(": ") for line in listed] == list(
        map(str, range(2, 12))
    )
    assert rest == "and 2 more, in rows 12, 14"


def test_addresses_without_positions_are_one_fault(tmp_path):
    path = write(tmp_path, "a.csv", "id,Address,kg\na,Mill Lane 1,2\nb,Mill Lane 2,3")
    with pytest.raises(InputError, match=r'^[^\n]*need lon and lat.*"Address"[^\n]*$'):
        region(parcels=path)


def test_files_in_each_others_place(tmp_path):
    sites, parcels = REGION / "sites.csv", REGION / "parcels.csv"
    lone_depot = write(tmp_path, "depot.csv", "id,lon,lat\nD,10,50")
    for swapped in ((parcels, sites), (parcels, lone_depot), (sheet(tmp_path, "kg", "1"), sites)):
        with pytest.raises(InputError, match="--sites and --parcels seem swapped"):
            region(sites=swapped[0], parcels=swapped[1])
    with pytest.raises(InputError, match="both --sites and --parcels"):
        region(parcels=sites)
    with pytest.raises(InputError, match="both --parcels and --roads"):
        region(roads=parcels)
    copy = write(tmp_path, "copy.csv", sites.read_bytes())
    assert "has a depot among its rows" in region(parcels=copy).account.warnings[0]
    instance, account = region(zones=[REGION / "substation.kml"] * 2)
    assert len(instance.zones.features) == 1
    assert any("is given twice" in warning for warning in account.warnings)


def test_one_workbook_serves_both_only_with_a_sheet_for_each(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "day.xlsx"
    book.active.title = "Sites"
    for row in (["id", "lon", "lat"], ["D", 10, 50]):
        book.active.append(row)
    book.save(path)
    with pytest.raises(InputError, match="the same rows"):
        region(sites=path, parcels=path)
    book.copy_worksheet(book.active).title = "Parcels"
    book["Parcels"]["B2"] = 10.021
    book.save(path)
    assert len(region(sites=path, parcels=path).instance.parcels) == 1
