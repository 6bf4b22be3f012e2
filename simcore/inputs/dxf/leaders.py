"""Leaders: a text or a block that stands for the place that its arrow points at."""

from collections import defaultdict
from collections.abc import Iterable

import scipy
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.insert import Insert
from ezdxf.entities.leader import Leader
from ezdxf.entities.mleader import MultiLeader
from ezdxf.entities.mtext import MText
from ezdxf.entities.text import Text
from ezdxf.math import Vec3

from simcore.inputs.dxf.shapes import FARTHEST, anchor_of
from simcore.inputs.dxf.texts import height_of

Notes = dict[DXFEntity, list[Leader]]

_AT_THE_TAIL = 3.0  # text heights from a LEADER's end to a text that is not tied to it


def tips_of(leader: Leader | MultiLeader) -> list[Vec3]:
    if isinstance(leader, Leader):
        return [Vec3(vertex) for vertex in leader.vertices[:1]]
    lines = (line for branch in leader.context.leaders for line in branch.lines)
    return [Vec3(line.vertices[0]) for line in lines if line.vertices]


def content_of(leader: MultiLeader) -> MText | Insert | None:
    """What a MULTILEADER holds, as the entity that it would be on its own."""
    context, document = leader.context, leader.doc
    if text := context.mtext:
        words = MText.new(dxfattribs={"insert": text.insert})
        words.text, words.dxf.char_height = text.default_content, abs(context.char_height) or 1
        return words
    if not (context.block and document):
        return None
    record = document.entitydb.get(context.block.block_record_handle or "")
    if record is None or record.dxftype() != "BLOCK_RECORD":
        return None
    placing = {"name": record.dxf.name, "insert": context.block.insert}
    block = Insert.new(dxfattribs=placing, doc=document)
    for attribute in leader.block_attribs:
        definition = document.entitydb.get(attribute.handle)
        if definition is not None and definition.dxftype() == "ATTDEF":
            block.add_attrib(definition.dxf.tag or "", attribute.text)
    return block


def annotated(entities: Iterable[DXFEntity]) -> Notes:
    """The plain LEADERs among the entities, by the text or the block at their tail."""
    entities = list(entities)
    leaders = [each for each in entities if isinstance(each, Leader) and len(each.vertices) > 1]
    if not leaders:
        return {}
    notes = {each.dxf.handle: each for each in entities if isinstance(each, Text | MText | Insert)}
    found: Notes = defaultdict(list)
    loose = []
    for leader in leaders:
        if (note := notes.get(leader.dxf.annotation_handle)) is not None:
            found[note].append(leader)
        elif Vec3(leader.vertices[-1]).magnitude < FARTHEST:
            loose.append(leader)
    texts = [each for each in notes.values() if each not in found and not isinstance(each, Insert)]
    for text, leader in _by_nearness(loose, texts):
        found[text].append(leader)
    return dict(found)


def _by_nearness(
    leaders: list[Leader], texts: list[Text | MText]
) -> list[tuple[Text | MText, Leader]]:
    placed = [(text, at.vec2) for text in texts if leaders and (at := anchor_of(text)) is not None]
    if not placed:
        return []
    tree, pairs = scipy.spatial.KDTree([(at.x, at.y) for _, at in placed]), []
    for leader in leaders:
        distance, nearest = tree.query(Vec3(leader.vertices[-1]).xyz[:2])
        text = placed[nearest][0]
        if distance <= _AT_THE_TAIL * height_of(text):
            pairs.append((text, leader))
    return pairs
