"""A small builder of roads, alone or with a tram line along the real axis."""

import numpy as np
import polars as pl

from tests.building import Plan


class Streets(Plan):
    """Nodes are named by their points. The traffic is measured from 08:00."""

    def road(self, name, start, end, **columns):
        self.sections = [*getattr(self, "sections", []), (name, start, end, columns)]
        rows = [
            {"section": name, "from_node": _node(a), "to_node": _node(b), **own}
            for name, a, b, own in self.sections
        ]
        points = dict.fromkeys(complex(p) for _, *ends, _ in self.sections for p in ends)
        self.table("road_nodes", "node,x,y", *(f"{_node(p)},{p.real},{p.imag}" for p in points))
        rows = [{key: str(value) for key, value in row.items()} for row in rows]
        return self.table("roads", pl.DataFrame(rows).write_csv())

    def demand(self, **per_hour):
        rows = (f"{origin},{rate}" for origin, rate in per_hour.items())
        return self.table("road_demand", "origin,vehicles_per_hour", *rows)

    def hours(self, count):
        return self.set(road__from="08:00", road__to=f"{8 + count}:00")

    def files(self):
        files = super().files()
        tram_files = () if self.rows else ("network.dxf", "timetable.csv")
        return {name: content for name, content in files.items() if name not in tram_files}


def _node(point):
    return f"n{complex(point).real:g}_{complex(point).imag:g}"


def road_kpi(result, kpi, section="*", column="mean"):
    return result.road_kpis.filter(kpi=kpi, section=section)[column].item()


def stationary(states, moves):
    """The exact distribution of a Markov chain. `moves` gives a state's (rate, next state)s."""
    numbers = {state: number for number, state in enumerate(states)}
    generator = np.zeros((len(states), len(states)))
    for state in states:
        for rate, following in moves(*state):
            if rate and following in numbers:
                generator[numbers[state], numbers[following]] += rate
                generator[numbers[state], numbers[state]] -= rate
    equations = np.vstack([generator.T, np.ones(len(states))])
    return np.linalg.lstsq(equations, np.eye(len(states) + 1)[-1])[0]
