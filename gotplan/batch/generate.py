"""Generating one instance, or a set of files."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from gotplan.batch.paths import file_name, make_output_folder
from instances.common.errors import InputError
from instances.data.instance import Instance
from instances.files import loader
from instances.files.reading import read_bytes
from instances.files.writing import json_text
from instances.generator.build import build
from instances.generator.recipe import Recipe, recipe_for


def generate(
    parcels: int, *, preset: str = "region", seed: int = 0, name: str | None = None, **options: Any
) -> Instance:
    """A random instance, the same for the same arguments.

    Args:
        preset: `region` (between cities), `town` (compact) or `day` (a small fleet's).
        name: by default like `region-n20-s0`, for 20 parcels and seed 0.
        options: `area_km2`, `demand`, `network`, `remote_depots`, `hubs`, `launch_share`,
            `off_road_share`, `truck_only_share`, `zone_share`, `zone_shapes`, `depot_drones`,
            `remote_depot_drones`, `mean_weight_kg`, `load_share`, `window_s` and `window_share`;
            and `truck`, `drone`, `service_s`, `transshipment_s` and `start`, as in an instance.
    """
    recipe = recipe_for({"parcels": parcels, "preset": preset, "seed": seed} | options)
    return build(recipe, name or _name(recipe))


def sample_set() -> list[Instance | str]:
    """The paper's case, and small instances of both presets."""
    small = (generate(size, preset=preset) for preset in ("region", "town") for size in (10, 15))
    return ["paper", *small]


def write_set(
    out: Path,
    variants: Iterable[Mapping[str, Any]],
    seeds: range,
    prefix: str | None,
    replace: bool,
) -> Iterator[Path]:
    """Write an instance for each variant of the options and each seed, once all are found good."""
    recipes = [recipe_for({**options, "seed": seed}) for options in variants for seed in seeds]
    named = {f"{prefix}-{_name(each)}" if prefix else _name(each): each for each in recipes}
    if len(named) == 1 and out.suffix.lower() == ".json" and not out.is_dir():
        paths = dict.fromkeys(named, out)
    else:
        paths = {name: out / f"{file_name(name)}.json" for name in named}
        for name, path in paths.items():
            if not replace and os.path.lexists(path) and not _holds(path, build(named[name], name)):
                raise InputError(
                    f"{path}: is there already, with other content; give --name or another folder "
                    "to keep both, or --replace"
                )
        make_output_folder(out)
    for name, path in paths.items():
        loader.save(build(named[name], name), path)
        yield path


def _holds(path: Path, instance: Instance) -> bool:
    return path.is_file() and read_bytes(path) == json_text(loader.to_data(instance)).encode()


def _name(recipe: Recipe) -> str:
    return f"{recipe.preset}-n{recipe.parcels}-s{recipe.seed}"
