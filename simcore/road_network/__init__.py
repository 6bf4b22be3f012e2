"""From sections and demand to turns, routing, lights, and the lanes that trams share.

Vehicles keep no destination, since a section is only a count. So trips are spread over the quickest
routes of a few drivers who each misjudge the sections' times, and that gives each turn one chance
for the measured hours as a whole. Rows of turns.csv come first. With neither, the turns that lead
to an exit are equally likely, and vehicles turn back only where there is no other way.
"""
