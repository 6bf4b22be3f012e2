"""Small scenarios of roads alone, as their files."""

from simcore.findings import Findings
from simcore.scenario.scenario import draft_from_files

HOSTILE = "=</script><img src=x onerror=alert(1)>%{x}"

_HOUR = '[road]\nfrom = "07:00"\nto = "08:00"\n'


def high_street(green: int = 30) -> dict[str, bytes]:
    """600 vehicles an hour drive east, through a light, and past a sensor."""
    return _files(
        road_nodes="node,x,y\nW,0,0\nM,500,0\nE,1000,0\n",
        roads="section,from_node,to_node,name,exit\nin,W,M,High Street,no\n"
        f"out,M,E,{HOSTILE},yes\n",
        road_demand="origin,vehicles_per_hour\nin,600\n",
        road_lights=f"section,cycle,green,offset\nin,60,{green},0\n",
        road_sensors=f"sensor,section\n{HOSTILE},out\n",
    )


def full_square() -> dict[str, bytes]:
    """Four full sections, each of which leads only into the next."""
    sides = "".join(f"{a}{b},{a},{b},Market Square,10,10\n" for a, b in ("AB", "BC", "CD", "DA"))
    return _files(
        road_nodes="node,x,y\nA,0,0\nB,80,0\nC,80,80\nD,0,80\n",
        roads=f"section,from_node,to_node,name,capacity,initial\n{sides}",
    )


def _files(**tables: str) -> dict[str, bytes]:
    texts = {f"{name}.csv": text for name, text in tables.items()} | {"scenario.toml": _HOUR}
    return {name: text.encode() for name, text in texts.items()}


def loaded(files):
    return draft_from_files("Streets", files, {}, Findings()).finish()
