import gzip
import io
import sys
import zipfile

import numpy as np
import pytest
import rasterio
import shapely
from pyproj import Transformer
from rasterio.transform import Affine

from gotplan import InputError, Instance
from instances.common import limits
from instances.data.terrain import Terrain
from instances.geography.ground import Ground
from instances.importers.account import Account
from instances.importers.inputs.frames import PLANAR, Frame
from instances.importers.inputs.sources import Source
from instances.importers.terrain.cover import check_cover
from instances.importers.terrain.reading import read_terrain
from tests.instances.importers.samples import GLOBE, feature, write, zones_in

PLANE = Frame(None, PLANAR, None)
ROADS = [(9.4, 47.4), (9.6, 47.6)]
SPOTS = np.random.default_rng(0).uniform(*ROADS, (50, 2))


def slope(lon, lat):
    return 1000 + 1200 * (lon - 9) + 2400 * (lat - 47)


def tile(west=9):
    return slope(*np.meshgrid(np.linspace(west, west + 1, 121), np.linspace(48, 47, 121))).round()


def hgt(heights):
    return heights.astype(">i2").tobytes()


def zipped(**members):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def tiff(path, heights, move, crs="EPSG:4326", nodata=None, **attributes):
    bands = heights.reshape(-1, *heights.shape[-2:])
    size = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    placing = {"crs": crs, "transform": move, "nodata": nodata}
    with rasterio.open(path, "w", "GTiff", dtype=bands.dtype, **size, **placing) as file:
        file.write(bands)
        for name, value in attributes.items():
            setattr(file, name, value)
    return path


def sloping(move, crs, size=100):
    column, row = np.meshgrid(np.arange(size) + 0.5, np.arange(size) + 0.5)
    x, y = move.a * column + move.b * row + move.c, move.d * column + move.e * row + move.f
    return slope(*Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y))


def read(*paths, points=ROADS, reach_m=2000, frame=GLOBE):
    account, sources = Account(), list(map(Source.named, paths))
    terrain = read_terrain(sources, np.array(points, dtype=float), reach_m, frame, account)
    return Ground(terrain, frame.crs), account


DEGREES = Affine(0.005, 0, 9.25, 0, -0.005, 47.75)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("N47E009.hgt", hgt(tile())),
        ("n47e009.SRTMGL3.HGT", hgt(tile())),
        ("N47E009.hgt.gz", gzip.compress(hgt(tile()))),
        ("N01E001.hgt.zip", zipped(**{"a/N47E009.hgt": hgt(tile()), "N47E009.num": b"1"})),
        ("all.zip", zipped(**{"N47E010.hgt": hgt(tile(10)), "N47E009.hgt": hgt(tile())})),
    ],
    ids=range(5),
)
def test_srtm_keeps_its_own_heights(tmp_path, name, content):
    ground, account = read(write(tmp_path, name, content))
    assert ground.heights(SPOTS) == pytest.approx(slope(*SPOTS.T))
    assert not account.warnings


def test_the_crop_follows_the_roads_and_the_reach(tmp_path):
    path = write(tmp_path, "N47E009.hgt", hgt(tile()))
    assert read(path, reach_m=7400)[0].bounds == pytest.approx((9.25, 47.3, 9.75, 47.7), abs=0.009)
    assert read(path, reach_m=1e12)[0].bounds == pytest.approx((9, 47, 10, 48))


@pytest.mark.parametrize(
    ("names", "x", "y"), [(("N47E009", "N47E010"), 10, 47), (("S17E179", "S17W180"), 180, -17)]
)
def test_tiles_join_and_voids_are_filled_and_counted(tmp_path, names, x, y):
    left, right = tile(), tile(10)
    left[58:62, -3:] = right[58:62, :2] = -32768
    paths = [write(tmp_path, f"{n}.hgt", hgt(t)) for n, t in zip(names, (left, right), strict=True)]
    spots = np.array([(x - 0.1, y + 0.4), (x - 0.003, y + 0.5), (x + 0.1, y + 0.6)])
    wrapped = np.column_stack([(spots[:, 0] + 180) % 360 - 180, spots[:, 1]])
    for order in (1, -1):
        ground, account = read(*paths, points=wrapped[::order])
        assert ground.heights(wrapped) == pytest.approx(slope(*(spots - (x - 10, y - 47)).T))
        assert account.notes[0].endswith("Voids filled: 16.")


def test_a_missing_tile_is_never_filled(tmp_path):
    names = [f"N{y}E{x:03}.hgt" for y in (46, 47, 48) for x in (8, 9, 10) if (x, y) != (9, 47)]
    paths = [write(tmp_path, name, hgt(tile())) for name in names]
    assert np.isnan(read(*paths, points=[(8.9, 46.9), (10.1, 48.1)])[0].heights(SPOTS)).all()


@pytest.mark.parametrize(
    ("crs", "move"),
    [
        ("EPSG:4326", DEGREES),
        ("EPSG:4258", Affine(0.005, 0, 9.25, 0, 0.005, 47.25)),
        ("EPSG:32632", Affine(500, 0, 513_000, 0, -500, 5_286_000)),
        ("EPSG:2056+5728", Affine(500, 0, 2_730_000, 0, -500, 1_288_000)),
        ("EPSG:3857", Affine(900, 100, 1_007_000, 100, -900, 6_064_000)),
    ],
)
def test_a_geotiff_in_any_system(tmp_path, crs, move):
    path = tiff(tmp_path / "a.tif", sloping(move, crs), move, crs)
    packed = zipped(**{"a_msk.tif": b"II*\0", "a_dem.tif": path.read_bytes()})
    for file in (path, write(tmp_path, "a.zip", packed)):
        assert read(file)[0].heights(SPOTS) == pytest.approx(slope(*SPOTS.T), abs=0.1)


@pytest.mark.parametrize(
    ("per_metre", "attributes"),
    [
        (1 / 0.3048, {"units": ["ft"]}),
        (1 / 0.3048, {"crs": "EPSG:4326+8228"}),
        (1 / 0.3048, {"units": ["Feet above sea level"]}),
        (1, {"units": ["unspecified"]}),
        (10, {"scales": [0.1]}),
    ],
)
def test_a_geotiffs_unit(tmp_path, per_metre, attributes):
    path = tiff(tmp_path / "a.tif", sloping(DEGREES, 4326) * per_metre, DEGREES, **attributes)
    ground, account = read(path)
    assert ground.heights(SPOTS) == pytest.approx(slope(*SPOTS.T), abs=0.1)
    assert len(account.warnings) == (per_metre == 1)


@pytest.mark.parametrize(("mark", "nodata"), [(0, 0), (-9999, None), (np.nan, None)])
def test_a_geotiffs_void_is_filled_but_not_its_margin(tmp_path, mark, nodata):
    heights = sloping(DEGREES, 4326)
    heights[49:51, 49:52] = heights[:, :35] = mark
    path = tiff(tmp_path / "a.tif", heights, DEGREES, nodata=nodata)
    ground, account = read(path)
    points = np.array([(9.5, 47.5), (9.41, 47.5)])
    assert ground.heights(points) == pytest.approx([2800, np.nan], nan_ok=True)
    assert account.notes[0].endswith("Voids filled: 6.")
    coarser = write(tmp_path, "N47E009.hgt", hgt(tile() + 100))
    assert read(coarser, path)[0].heights(np.add(points, (0.05, 0))) == pytest.approx([2860, 2752])
    assert read(coarser, path)[0].heights(points[1:]) == pytest.approx([2792])


def test_geotiffs_join_on_the_plane_and_fine_ones_are_averaged(tmp_path, monkeypatch):
    ramp = np.tile(np.arange(400) + 0.5, (200, 1))
    paths = [
        tiff(tmp_path / f"{x}.tif", ramp[:, x : x + 200], Affine(1, 0, x, 0, -1, 200), None)
        for x in (0, 200)
    ]
    points = np.array([(5.0, 50), (200, 100), (395, 150)])
    ground, account = read(*paths, points=points, frame=PLANE)
    assert (ground.grid.shape, account.warnings) == ((20, 40), [])
    assert ground.heights(points) == pytest.approx(points[:, 0])
    monkeypatch.setattr(limits, "TERRAIN_HEIGHTS", 500)
    assert "thinned" in read(*paths, points=points, frame=PLANE)[1].warnings[0]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("ground.hgt", hgt(tile()), "like N42E001.hgt"),
        ("N47E009.hgt", hgt(tile())[:-9], "cut short"),
        ("N47E009.hgt", b"", "cut short"),
        ("N47E009.hgt", hgt(tile() * 0 - 32768), "no heights"),
        ("N47W009.hgt", hgt(tile()), 'lie in the SRTM tiles "N47E009"'),
        ("N47E009.hgt.gz", gzip.compress(hgt(tile()))[:99], "cannot be unpacked"),
        ("a.zip", zipped(readme="x"), "holds no .hgt"),
        ("a.tif", b"II*\0" + bytes(20), "cannot be read as a GeoTIFF"),
        ("a.tif", "<VRTDataset/>", "neither"),
    ],
    ids=range(9),
)
def test_a_bad_file_is_named(tmp_path, name, content, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read(write(tmp_path, name, content))


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_what_cannot_be_terrain_is_refused(tmp_path, monkeypatch):
    good = tiff(tmp_path / "a.tif", sloping(DEGREES, 4326), DEGREES)
    for path, options, message in (
        (tmp_path / "none.tif", {}, "cannot be read"),
        (write(tmp_path, "cut.tif", good.read_bytes()[:9000]), {}, "cut short"),
        (tiff(tmp_path / "b.tif", np.ones((3, 9, 9), "uint8"), DEGREES), {}, "picture"),
        (tiff(tmp_path / "c.tif", np.ones((9, 9)), None, None), {}, "where it lies"),
        (good, {"frame": PLANE}, "on a plane"),
        (write(tmp_path, "N47E009.hgt", hgt(tile())), {"frame": PLANE}, "on a plane"),
        (good, {"points": [(np.nan, np.nan)]}, "has a position"),
    ):
        with pytest.raises(InputError, match=f"{path.name}: .*{message}"):
            read(path, **options)
    assert "N01E001" in read(good, write(tmp_path, "N01E001.hgt", hgt(tile())))[1].warnings[0]
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(InputError, match=r"needs rasterio.*\[gis\]"):
        read(good)


def test_missing_tiles_are_named():
    def account_of(x, y, **fields):
        terrain = {"west": 9, "north": 48, "step_x": 1, "step_y": 1, "heights_m": [[0, 0]] * 2}
        nodes = [{"id": "D", "x": 9.9, "y": 47.9, "kind": "depot"}]
        parcels = [{"id": "p", "node": "D", "x": x, "y": y}]
        day = Instance(crs="EPSG:4326", nodes=nodes, parcels=parcels, terrain=terrain, **fields)
        check_cover(day, account := Account())
        return account

    assert (
        account_of(10.05, 48.01)
        .warnings[0]
        .endswith('"p"; add --terrain for the SRTM tiles N47E010, N48E010')
    )
    assert account_of(9.95, 47.8) == Account()
    detour = account_of(9.95, 47.8, zones={"features": [feature("Polygon", [[*ROADS, (9, 47)]])]})
    assert not detour.warnings
    assert detour.notes[0].endswith("tiles N47E010.")


def hills(west=9.0):
    grid = np.random.default_rng(2).uniform(0, 1000, (11, 11)).round().tolist()
    grid[8][8] = None
    terrain = Terrain(west=west, north=47.1, step_x=0.01, step_y=0.01, heights_m=grid)
    return Ground(terrain, "EPSG:4326")


def zone_over(folder, ground, floor, box=(0.005, 47.03, 0.095, 47.095), **rules):
    west = ground.bounds[0]
    ring = shapely.box(west + box[0], box[1], west + box[2], box[3]).exterior.coords[:]
    ring = [((x + 180) % 360 - 180, y) for x, y in ring]
    path = write(folder, "a.json", feature("Polygon", [ring], name="Z", lower=floor))
    found, account = zones_in(path, terrain=ground, **rules)
    assert not account.warnings
    return found.get("Z")


@pytest.mark.parametrize("west", [9, 179.95])
@pytest.mark.parametrize("clearance_m", [0, 200])
def test_a_floor_above_sea_level_blocks_where_the_ground_is_high(tmp_path, west, clearance_m):
    ground, rng = hills(west), np.random.default_rng(3)
    shape = zone_over(tmp_path, ground, "820 m AMSL", ground_m=0, clearance_m=clearance_m)
    points = rng.uniform((west + 0.005, 47.03), (west + 0.095, 47.095), (40_000, 2))
    high = points[ground.heights(points) >= 700]
    turn = rng.uniform(0, 7, (len(high), 1))
    moved = high + clearance_m * np.hstack([np.cos(turn) / 76_000, np.sin(turn) / 111_200])
    assert shapely.contains_xy(shape, (moved[:, 0] + 180) % 360 - 180, moved[:, 1]).all()
    inside = points[shapely.contains_xy(shape, (points[:, 0] + 180) % 360 - 180, points[:, 1])]
    metres = np.array([76_000, 111_200])
    nearest = shapely.STRtree(shapely.points(high * metres)).query_nearest(
        shapely.points(inside[::10] * metres), return_distance=True
    )
    assert np.percentile(nearest[1], 95) < 110 + 1.1 * clearance_m


def test_the_terrain_takes_the_place_of_the_guess_only_where_it_is_known(tmp_path):
    ground, wide = hills(), (-0.1, 47, 0.1, 47.1)
    assert zone_over(tmp_path, ground, "1200 m AMSL") is None
    assert zone_over(tmp_path, ground, "121 m AGL") is None
    assert zone_over(tmp_path, ground, "100 m AMSL").area == pytest.approx(0.09 * 0.065)
    assert zone_over(tmp_path, ground, "1200 m AMSL", wide, ground_m=1000) is None
    beyond = zone_over(tmp_path, ground, "1200 m AMSL", wide)
    points = [(8.95, 47.05), (9.08, 47.02), (9.02, 47.08)]
    assert shapely.contains_xy(beyond, points).tolist() == [True, True, False]
