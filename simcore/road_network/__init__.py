"""From sections and demand to turns, routing, lights, and the lanes that trams share."""
