"""Whatever is done to a drawing, the draft holds results or findings."""

import json
import re
import struct
from dataclasses import asdict
from functools import cache

import ezdxf
import pytest
from ezdxf.math import Vec2
from ezdxf.xclip import XClip
from hypothesis import example, given, settings
from hypothesis import strategies as st

from simcore.findings import Findings
from simcore.scenario.scenario import draft_from_files
from simcore.studies.inspection import describe
from tests.building import Plan
from tests.inputs.drawings import ORANGE, preview, saved

NUMBERS = [0.0, -1.0, 1e-9, 0.02, 3.0, 400.0, 32767.0, 1e8, 1e300, float("nan"), float("inf")]
WORDS = [b"", b"x", b"0", b"-1", b"999999", b"\xff\xfe", b"\\U+D800", b"INSERT", b"ENDSEC", b"part"]
PLACES = st.integers(0, 100_000)


@cache
def files(binary):
    """A line with one of each kind of entity."""
    ezdxf.options.write_fixed_meta_data_for_testing = True
    document = ezdxf.new("R2000")
    space, part = document.modelspace(), document.blocks.new("part")
    space.add_line((0, 0), (200, 0), dxfattribs=ORANGE)
    space.add_line((150, 0), (180, 0), dxfattribs={"color": 3})
    space.add_lwpolyline([(200, 0, 0.05), (300, 0, 0)], "xyb", dxfattribs=ORANGE)
    space.add_polyline3d([(300, 0, 0), (400, 0, 1)], dxfattribs=ORANGE)
    space.add_open_spline([(400, 0), (430, 0), (470, 9), (500, 0)], dxfattribs=ORANGE)
    space.add_ellipse((100, 50), (80, 0), 0.625, 4.7124, 6, dxfattribs=ORANGE)
    part.add_arc((0, 100), 100, 270, 300, dxfattribs=ORANGE)
    space.add_blockref("part", (500, 0), {"xscale": 2}).grid((2, 1), (40, 1))
    document.blocks.new("stop")
    space.add_blockref("stop", (50, 0)).add_attrib("ID", "A")
    space.add_point((450, 4), dxfattribs={"layer": "Stops"})
    space.add_mtext("B", dxfattribs={"insert": (450, 9)})
    space.add_leader([(450, 4), (450, 9)])
    callout = space.add_multileader_mtext("Standard")
    callout.quick_leader("C", Vec2(250, 0), Vec2(20, 20))
    XClip(space.add_blockref("part", (0, 900))).set_block_clipping_path([(-9, -9), (30, 30)])
    drawing = saved(document, binary)
    ezdxf.options.write_fixed_meta_data_for_testing = False
    settings = b'[network]\nstop_layers = ["Stops"]\n'
    return Plan().trip("T", "AB").files() | {"network.dxf": drawing, "scenario.toml": settings}


def check(content):
    draft = draft_from_files("", files(False) | {"network.dxf": content}, {}, Findings())
    shown = preview(content)
    json.dumps([describe(draft), shown and asdict(shown)], allow_nan=False)
    return draft.findings.has_errors or draft.finish()


def drawn_part(content):
    return content.index(b"BLOCKS"), content.index(b"OBJECTS")


@pytest.mark.parametrize("binary", [False, True])
def test_the_whole_drawing_runs(binary):
    assert check(files(binary)["network.dxf"]).course_paths


@settings(max_examples=100)
@given(st.booleans(), st.lists(st.tuples(PLACES, st.integers(0, 9), st.binary(max_size=4))))
def test_bytes_that_are_changed_lost_or_added(binary, changes):
    content = bytearray(files(binary)["network.dxf"])
    start, end = drawn_part(content)
    for place, count, new in changes[:3]:
        place = start + place % (end - start) if place % 4 else place % len(content)
        content[place : place + count] = new
    assert check(bytes(content))


@settings(max_examples=30)
@given(st.booleans(), PLACES)
def test_a_file_that_is_cut_off(binary, place):
    content = files(binary)["network.dxf"]
    assert check(content[: place % len(content)])


@settings(max_examples=120)
@given(st.lists(st.tuples(PLACES, st.sampled_from(NUMBERS + WORDS)), min_size=1, max_size=3))
@example([(10992, b"999999"), (167, b"-1")])  # its track has a ring of 2 cm
def test_values_of_a_text_file_that_are_replaced(changes):
    lines = files(False)["network.dxf"].split(b"\n")
    values = range(lines.index(b"part", lines.index(b"BLOCKS")), lines.index(b"OBJECTS"), 2)
    for place, new in changes:
        lines[values[place % len(values)]] = new if isinstance(new, bytes) else b"%r" % new
    assert check(b"\n".join(lines))


@settings(max_examples=80)
@given(st.lists(st.tuples(PLACES, st.sampled_from(NUMBERS)), min_size=1, max_size=4))
def test_numbers_of_a_binary_file_that_are_replaced(changes):
    content = bytearray(files(True)["network.dxf"])
    numbers = re.compile(rb"[\x0a\x0b\x14\x15\x1e\x28-\x2d\x32\x33]\0.{7}[\0\x3f\x40]", re.DOTALL)
    starts = [found.start() + 2 for found in numbers.finditer(content, *drawn_part(content))]
    for place, new in changes:
        struct.pack_into("<d", content, starts[place % len(starts)], new)
    assert check(bytes(content))
