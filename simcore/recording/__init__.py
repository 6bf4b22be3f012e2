"""Polling a GTFS-Realtime feed into an archive, for the command and the service alike.

A stored message leaves out alerts, and whatever has a time of its own and is unchanged since the
last poll. A day's first message is whole. A gap lasts from the last good message to the next. A
feed in which only the header changes counts as frozen, and its gap goes back to the last change. An
address may hold a key, so nothing gives more of it than its host.
"""
