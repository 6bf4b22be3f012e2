"""Where vehicles lay over at a terminus. `allotting.py` is the way in.

A stand is a place to wait, with its way in and out: a platform, the place just short of one, or
nearby track that is no running line. A slot is one vehicle's room in the row there, and a turn is a
layover on the track. A trail is the track that a vehicle drives over, and its ground is what it
bars while it stands.

Stands are given out by the order of departure, or lines would queue on one track of a loop. The
stops of tracks.csv are left to the dispatcher.
"""
