"""What a release promises. `python -m tests.surface > tests/released/X.json` records it."""

import dataclasses
import inspect
import json

import typer.main

import gotplan
from gotplan.cli import app
from instances import problem, run

GIVEN_TO_A_METHOD = (problem.Stops, problem.Options, problem.Solution, run.Run, run.Outcome)
RECIPES = [{"preset": preset, "parcels": 12, "seed": 3} for preset in ("region", "town", "day")]
RECIPES.append(RECIPES[-1] | {"window_s": 3600})


def parameters(function):
    """Each parameter with its place, if it has one, and its default, if that is a plain value."""
    described = {}
    for place, (name, given) in enumerate(inspect.signature(function).parameters.items()):
        plain = isinstance(given.default, str | int | float | tuple | None)
        described[name] = {
            "place": place if given.kind <= given.POSITIONAL_OR_KEYWORD else None,
            "default": repr(given.default) if plain else None,
            "required": given.default is given.empty
            and given.kind not in (given.VAR_KEYWORD, given.VAR_POSITIONAL),
        }
    return described


def members(kind):
    """A class's own public fields, properties and methods."""
    ours = [base for base in kind.__mro__ if base.__module__.split(".")[0] in PACKAGES]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    described = {
        name: parameters(member) if inspect.isfunction(member := getattr(kind, name, 0)) else {}
        for name in sorted(names - {"model_config"})
        if not name.startswith("_")
    }
    if issubclass(kind, tuple):  # programs unpack these, so they can never grow
        described["unpacks as " + ", ".join(kind._fields)] = {}
    elif dataclasses.is_dataclass(kind) and kind in (run.Run, run.Outcome, gotplan.RoutingTask):
        described["__init__"] = parameters(kind)
    return described


PACKAGES = ("gotplan", "instances", "heuristics", "formulations")


def surface():
    """Every public function, member and flag by name, each with its parameters."""
    public = {name: getattr(gotplan, name) for name in gotplan.__all__}
    public |= {f"{kind.__module__}.{kind.__name__}": kind for kind in GIVEN_TO_A_METHOD}
    found = {}
    for name, item in public.items():
        found[name] = {} if inspect.isclass(item) else parameters(item)
        if inspect.isclass(item):
            found |= {f"{name}.{member}": given for member, given in members(item).items()}
    for name, command in typer.main.get_command(app).commands.items():
        for parameter in command.params:
            for flag in (*parameter.opts, *parameter.secondary_opts):
                found[f"gotplan {name} {flag}"] = {}
    return found


if __name__ == "__main__":
    digests = [{"recipe": r, "digest": gotplan.generate(**r).digest()} for r in RECIPES]
    lines = ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in surface().items())
    print(f'{{"generated": {json.dumps(digests)},\n "surface": {{\n{lines}}}}}')
