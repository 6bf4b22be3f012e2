"""GTFS-Realtime messages, and a feed on loopback."""

import gzip
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from google.transit.gtfs_realtime_pb2 import FeedMessage
from pyproj import Transformer

CRS = "EPSG:2180"
SETTINGS = f'network.crs = "{CRS}"\n'


def message(stamp, **vehicles):
    """Each vehicle has its latitude, and its own time or 0."""
    made = FeedMessage(header={"gtfs_realtime_version": "2.0", "timestamp": stamp})
    for name, (north, seen) in vehicles.items():
        vehicle = {"vehicle": {"id": name}, "position": {"latitude": north, "longitude": 20}}
        made.entity.add(id=name, vehicle=vehicle | ({"timestamp": seen} if seen else {}))
    return made


def moving(poll):
    """One tram that has moved on at each poll."""
    stamp = 1_741_000_000 + 15 * poll
    return message(stamp, tram=(50 + poll / 1000, stamp)).SerializeToString()


def replayed(positions, midnight):
    """A whole day's positions in one message, each with its own time."""
    made = message(round(midnight.timestamp() + positions["time"].max()))
    to_degrees = Transformer.from_crs(CRS, "EPSG:4326").transform
    for number, row in enumerate(positions.iter_rows(named=True)):
        north, east = to_degrees(row["y"], row["x"])
        vehicle = {"vehicle": {"id": row["vehicle"]}, "trip": {"trip_id": row["trip"]}}
        vehicle["position"] = {"latitude": north, "longitude": east}
        vehicle["timestamp"] = round(midnight.timestamp() + row["time"])
        made.entity.add(id=str(number), vehicle=vehicle)
    return made.SerializeToString()


def vehicles_in(content):
    return [entity.id for entity in FeedMessage.FromString(gzip.decompress(content)).entity]


class FeedServer(ThreadingHTTPServer):
    """`answer(poll)` gives the content, a status, or the seconds for which to say nothing."""

    def __init__(self, answer=moving):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.answer, self.polls = answer, 0
        self.url = f"http://127.0.0.1:{self.server_port}/trams-s3cret?key=s3cret"
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.socket.close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.polls += 1
        answer = self.server.answer(self.server.polls)
        if isinstance(answer, float):
            time.sleep(answer)
            return
        with suppress(OSError):
            self.send_response(200 if isinstance(answer, bytes) else answer)
            self.end_headers()
            self.wfile.write(answer if isinstance(answer, bytes) else b"")

    def log_message(self, *_):
        pass
