"""The tables of scenarios: their versions, the files of those, and what was generated of them."""

from railcast.scenarios.models.content import Content, ContentPiece, DrawingPreview
from railcast.scenarios.models.file import File, purpose_of
from railcast.scenarios.models.generation import Generation, Trip
from railcast.scenarios.models.scenario import Right, Scenario, ScenarioQuerySet, Share, tidy_tags
from railcast.scenarios.models.version import ASSUME, Version

__all__ = [
    "ASSUME",
    "Content",
    "ContentPiece",
    "DrawingPreview",
    "File",
    "Generation",
    "Right",
    "Scenario",
    "ScenarioQuerySet",
    "Share",
    "Trip",
    "Version",
    "purpose_of",
    "tidy_tags",
]
