"""The public interface as lines of text. A later release must still give every one of them."""

import inspect
import json

import typer.main

import simcore
from railcast.cli import app
from simcore.edits.kinds import KINDS
from simcore.inputs.settings.keys import Settings


def commands(command=None, path="railcast"):
    """Each command, its arguments by position, and its flags with their defaults."""
    command = command or typer.main.get_command(app)
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each not in arguments]
    needed = sorted(each.opts[0] for each in options if each.required)
    yield f"{path} needs {sum(each.required for each in arguments)} arguments and {needed}"
    for place, each in enumerate(arguments):
        yield f"{path} argument {place}"
        if each.nargs < 0:
            yield f"{path} argument {place} repeats"
    for each in options:
        kind = "flag" if each.is_flag else "values" if each.multiple else "value"
        for flag in each.opts + each.secondary_opts:
            yield f"{path} {flag} {kind}"
            if each.default is not None:
                yield f"{path} {flag} = {each.default}"
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


def python_names():
    """Each name, a function's arguments, and what catches an error."""
    for name in simcore.__all__:
        yield f"simcore.{name}"
        found = getattr(simcore, name)
        if inspect.isfunction(found):
            yield from _arguments(f"simcore.{name}", inspect.signature(found).parameters.values())
        elif issubclass(found, Exception):
            yield from (f"simcore.{name} is a {base.__name__}" for base in found.__mro__[1:-2])


def _arguments(function, parameters):
    yield f"{function} needs {[each.name for each in parameters if each.default is each.empty]}"
    for place, each in enumerate(parameters):
        yield f"{function}({each.name})"
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{function}({each.name}) is argument {place}"
        if isinstance(each.default, int | float | str):
            yield f"{function}({each.name}) = {each.default!r}"


def scenario_keys():
    """The keys of scenario.toml and of each edit, with their types, choices and defaults."""
    for name, model in {"settings": Settings, **KINDS}.items():
        schema = model.model_json_schema()
        yield from _fields(name, schema, schema.get("$defs", {}), True)


def routes(description):
    """From the OpenAPI description: each route, what it takes, and what it answers."""
    schemas = description["components"]["schemas"]
    for path, methods in description["paths"].items():
        for method, operation in methods.items():
            route = f"{method.upper()} {path}"
            parameters = operation["parameters"]
            yield f"{route} needs {sorted(p['name'] for p in parameters if p['required'])}"
            for each in parameters:
                yield from _fields(f"{route} ?{each['name']}", each["schema"], schemas, True)
            for kind, body in operation.get("requestBody", {}).get("content", {}).items():
                yield from _fields(f"{route} takes {kind} ", body["schema"], schemas, True)
            for status, answer in operation["responses"].items():
                yield f"{route} answers {status}"
                for body in answer.get("content", {}).values():
                    yield from _fields(f"{route} {status} ", body.get("schema", {}), schemas, False)


def _fields(place, schema, schemas, is_taken):
    """What is taken may gain types and choices. What is answered must keep its type."""
    if "$ref" in schema:
        schema = schemas[schema["$ref"].rpartition("/")[2]]
    choices = [each for key in ("anyOf", "oneOf", "allOf") for each in schema.get(key, ())]
    if is_taken:
        yield from (f"{place} may be {each}" for each in schema.get("enum", ()))
        if "type" in schema:
            yield f"{place}: {schema['type']}"
        if isinstance(schema.get("default"), int | float | str):
            yield f"{place} = {json.dumps(schema['default'])}"
        if "properties" in schema:
            yield f"{place} needs {sorted(schema.get('required', ()))}"
    else:
        yield f"{place}: {'|'.join(sorted({s.get('type', 'object') for s in choices or [schema]}))}"
    for each in choices if is_taken else (each for each in choices if "type" not in each):
        yield from _fields(place, each, schemas, is_taken)
    for each in [schema] if is_taken else [schema, *choices]:
        if "items" in each:
            yield from _fields(f"{place}[]", each["items"], schemas, is_taken)
    for name, each in schema.get("properties", {}).items():
        yield from _fields(f"{place}.{name}", each, schemas, is_taken)


def shape(place, value):
    """The keys of some JSON, each with the kind of its value."""
    if isinstance(value, dict):
        for key, each in value.items():
            yield f"{place}.{key}"
            yield from shape(f"{place}.{key}", each)
    elif isinstance(value, list | tuple):
        for each in value:
            yield from shape(f"{place}[]", each)
    elif value is not None:
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        yield f"{place}: {'number' if is_number else type(value).__name__}"
