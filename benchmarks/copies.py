"""Writes a scenario that holds several copies of a case, side by side."""

import csv
import shutil
from pathlib import Path

import ezdxf
from ezdxf.entities import Insert

_PITCH = 20_000  # m; wider than Kraków
_COLUMNS = 4
_NAMED = {"timetable.csv": ("trip", "line", "route", "stop"), "routes.csv": ("route", "switch")}


def write_copies(case: Path, count: int, folder: Path) -> Path:
    folder.mkdir()
    prefixes = [f"{chr(ord('A') + number)}-" for number in range(count)]
    for name in ("halting.csv", "scenario.toml"):
        shutil.copyfile(case / name, folder / name)
    for name, columns in _NAMED.items():
        _copy_table(case / name, columns, prefixes, folder / name)
    _copy_drawing(case / "network.dxf", prefixes, folder / "network.dxf")
    return folder


def _copy_table(source: Path, columns: tuple[str, ...], prefixes: list[str], target: Path) -> None:
    with source.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    with target.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        for prefix in prefixes:
            writer.writerows(row | {name: prefix + row[name] for name in columns} for row in rows)


def _copy_drawing(source: Path, prefixes: list[str], target: Path) -> None:
    document = ezdxf.readfile(source)
    space = document.modelspace()
    originals = list(space)
    for number, prefix in enumerate(prefixes):
        for original in originals:
            copy = original.copy()
            space.add_entity(copy)
            copy.translate(number % _COLUMNS * _PITCH, number // _COLUMNS * _PITCH, 0)
            for attribute in copy.attribs if isinstance(copy, Insert) else ():
                if attribute.dxf.tag in ("ID", "NAME"):
                    attribute.dxf.text = prefix + attribute.dxf.text
    for original in originals:
        space.delete_entity(original)
    document.saveas(target)
