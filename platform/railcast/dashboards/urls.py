from django.urls import path

from railcast.dashboards import (
    assumptions,
    dispatching,
    downloads,
    line,
    network,
    passengers,
    replay,
    roads,
    stop,
    trips,
)

app_name = "dashboards"
urlpatterns = [
    path("", network.overview, name="overview"),
    path("lost-time/", network.losses, name="losses"),
    path("passengers/", passengers.passengers, name="passengers"),
    path("roads/", roads.roads, name="roads"),
    path("line/", line.line, name="line"),
    path("stop/", stop.stop, name="stop"),
    path("time-distance/", trips.diagram, name="diagram"),
    path("trip/", trips.trip, name="trip"),
    path("dispatching/", dispatching.dispatching, name="dispatching"),
    path("replay/", replay.replay, name="replay"),
    path("replay/motion.json", replay.motion, name="motion"),
    path("replay/calls.json", replay.calls, name="calls"),
    path("assumptions/", assumptions.assumptions, name="assumptions"),
    path("downloads/", downloads.downloads, name="downloads"),
    *(path(f"downloads/{name}", downloads.file_view(name), name=name) for name in downloads.FILES),
]
