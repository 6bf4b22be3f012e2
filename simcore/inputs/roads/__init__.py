"""Reads roads and their traffic, from tables or from a map.

A map's section leads from one junction to the next. It takes the name, lanes and parking that most
of its length has, the rank at its end, and the speed that keeps its driving time. Its id is its
first way and its end nodes, like `w4771_2901_2917`.

A signal belongs to the junction that it stands at or shortly before, and every approach there gets
a light. Approaches on one axis share a phase, whose green time goes by its lanes and class. The
heaviest phases turn green in a wave towards the middle of all lights.

Assumed trips run between gateways at the map's edge and neighbourhoods, by the product of their
weights, and fall with the route's length. Pairs are then thinned until no section is near its
throughput. `road.trips_per_hour` scales the thinned demand, so a high value jams the roads.
"""
