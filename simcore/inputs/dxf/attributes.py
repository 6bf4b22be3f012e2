"""Finds the id and the name among a block's attributes, whatever an office calls them."""

import re

from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.insert import Insert

from simcore.inputs.dxf.labels import id_and_name, is_id
from simcore.inputs.dxf.texts import plain, words_of
from simcore.inputs.settings.keys import NetworkSettings

_ID_TAG = re.compile(r"(^|[\W_])(ID|NR|NO|NUM|REF|KOD)$|(STOP|HST)(ID|NR|NO)|NUM[BM]?ER|CODE")
_NAME_TAG = re.compile(r"NAME|NAZ[EW]|NAAM|NAVN|NAMN|NIMI|BEZEICHNUNG|(^|[\W_])NOM(E|BRE)?\b")


def attributes_of(block: DXFEntity) -> dict[str, str]:
    if not isinstance(block, Insert):
        return {}
    return {
        plain(each.dxf.tag).upper(): words_of(
            each.virtual_mtext_entity() if each.has_embedded_mtext_entity else each
        )
        for each in block.attribs
    }


def named_by(attributes: dict[str, str], settings: NetworkSettings) -> tuple[str, str]:
    """The id and the name. Either may be empty."""
    values = {tag: text for tag, text in attributes.items() if text and tag != "PLACES"}
    id_tag = _tag(values, settings.id_attribute, "ID", _ID_TAG)
    name_tag = _tag(values, settings.name_attribute, "NAME", _NAME_TAG)
    others = [text for tag, text in values.items() if tag not in (id_tag, name_tag)]
    mark_id, name = values.get(id_tag, ""), values.get(name_tag, "")
    if "ID" not in attributes:  # in a block like ours, further attributes are no names
        name = name or next((text for text in others if not is_id(text)), "")
        if not mark_id and not name_tag:
            mark_id = next(filter(is_id, others), "")
    if name and not mark_id:
        return id_and_name(name)
    return " ".join(mark_id.split()), " ".join(name.split())


def _tag(values: dict[str, str], chosen: str | None, ours: str, usual: re.Pattern[str]) -> str:
    wanted = [(chosen or "").upper(), ours, *filter(usual.search, values)]
    return next((tag for tag in wanted if tag in values), "")
