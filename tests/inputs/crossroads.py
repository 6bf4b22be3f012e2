"""A small road network as tables, and a way to read it with some of them changed."""

from simcore.findings import Findings
from simcore.scenario.scenario import draft_from_files

# At c, from the west and the south, to the east and the north.
NODES = "node,x,y\nc,0,0\nw,-150,0\ne,300,0\ns,0,-15\nn,0,100"
ROADS = """section,from_node,to_node,name,lanes,exit,closed_to
wc,w,c,High Street,2,,
ce,c,e,High Street,1,yes,
sc,s,c,Mill Lane,1,,
cn,c,n,Mill Lane,1,yes,lorry"""
CROSSROADS = {
    "roads": ROADS,
    "road_nodes": NODES,
    "road_vehicles": "road_vehicle,size,max_speed_kmh\ncar,1,\nlorry,2.5,72",
    "road_demand": "origin,vehicles_per_hour\nwc,360\nsc,180",
}
TURNS = "from_section,to_section,probability,road_vehicle,gives_way_to\n"
LIGHTS = "section,cycle,green,offset,to_section\n"
PARKS = "car_park,section,spaces,share,stay,initial\n"


def read(settings=None, edits="", **tables):
    texts = {f"{name}.csv": text for name, text in (CROSSROADS | tables).items() if text}
    files = {name: text.encode() for name, text in (texts | {"edits.toml": edits}).items()}
    hours = {"road.from": "07:00", "road.to": "08:00"}
    draft = draft_from_files("roads", files, settings or hours, Findings())
    return draft.inputs.roads, list(draft.findings)
