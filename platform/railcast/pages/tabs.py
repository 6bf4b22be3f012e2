"""A few tabs, each with the pages that belong together. parts/tabs.html shows them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Tab(NamedTuple):
    title: str
    url: str
    is_open: bool
    pages: Sequence["Tab"] = ()


def tabs_from(
    groups: Mapping[str, Mapping[str, str]], links: Mapping[str, str], shown: str
) -> list[Tab]:
    """`groups` has each tab's pages, by name with their titles. One with no link is left out."""
    tabs = []
    for group, titles in groups.items():
        pages = [
            Tab(title, links[name], name == shown)
            for name, title in titles.items()
            if name in links
        ]
        if pages:
            tabs.append(Tab(group, pages[0].url, shown in titles, pages))
    return tabs
