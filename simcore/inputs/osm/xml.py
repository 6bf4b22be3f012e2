"""Rewrites what JOSM and Overpass add to OpenStreetMap's XML, so that osmium can read it."""

import html
import re

_DECLARATION = re.compile(r"\s*(<\?xml[^>]*>)?")
_ATTRIBUTES = r"""(?:\s+[\w:.-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))*+\s*"""
_OBJECT = re.compile(rf"<(node|way|relation)({_ATTRIBUTES})")
_DELETED = re.compile(r"""\saction\s*=\s*["']delete["']""")
_VISIBLE = re.compile(r"""\svisible\s*=\s*["']\w*["']""")
_MEMBER_WITH_POINTS = re.compile(rf"(<member{_ATTRIBUTES})>(?:\s*<nd\b[^<>]*>)*+\s*</member>")
_CENTRE = re.compile(r"<center\b[^<>]*/>")
_POINT_WITH_NO_ID = re.compile(r"<nd(?=\s+lat=)(?![^<>]*\bref=)([^<>]*)>")
_PLACED_POINT = re.compile(r"<nd\s[^<>]*\blat\s*=")
_REMARK = re.compile(r"<remark>([^<]*)</remark>")


def plain_xml(text: str) -> bytes:
    """The XML as osmium can read it, in UTF-8 whatever encoding it declares."""
    text = _DECLARATION.sub("", text, count=1)
    if "delete" in text:
        text = _OBJECT.sub(_hidden_if_deleted, text)
    text = _MEMBER_WITH_POINTS.sub(r"\1/>", _CENTRE.sub("", text))
    ids: dict[str, int] = {}
    text = _POINT_WITH_NO_ID.sub(
        lambda point: f'<nd ref="{ids.setdefault(point[1], -1 - len(ids))}"{point[1]}>', text
    )
    return text.encode()


def remark_in(text: str) -> str:
    """What Overpass says when it gives up."""
    return " ".join(html.unescape(remark).strip() for remark in _REMARK.findall(text))


def has_positions_on_ways(text: str) -> bool:
    return _PLACED_POINT.search(text) is not None


def _hidden_if_deleted(start: re.Match[str]) -> str:
    if not _DELETED.search(start[2]):
        return start[0]
    return f'<{start[1]} visible="false"{_VISIBLE.sub("", start[2])}'
