"""What each place can take, and what the whole network can. `surveying.py` is the way in.

A place is saturated in a probe that is made of its own rows of the model. That has the real halts,
lights and interlocking, and there is no formula to keep in step. A crossing is how one course
passes the place. The rate is a line fitted to the trams' times, since a light lets them through in
bunches. Remedies are ordinary edits, so what was tried is what the button makes.

Headroom adds copies of whole blocks and judges only today's trips, so layovers stay and the steps
compare like for like. Termini are ranked apart, since a layover can give way and a call cannot.
Only the fullest places get a chart, as those of a whole city would double its report.
"""
