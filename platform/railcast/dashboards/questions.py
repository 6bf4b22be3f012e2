"""A run's pages, grouped by the question that a planner comes with."""

# Each page's route, with its title.
QUESTIONS = {
    "How well does it run?": {
        "overview": "Network",
        "line": "Line",
        "stop": "Stop",
        "passengers": "Passengers",
        "roads": "Roads",
    },
    "Where is time lost?": {"losses": "Lost time"},
    "What happened?": {
        "diagram": "Time–distance",
        "trip": "Trip",
        "replay": "Replay",
        "dispatching": "Dispatching",
    },
    "Can I trust it?": {"side-by-side": "Against observed", "assumptions": "Assumptions"},
    "Save and share": {"downloads": "Save and share"},
}
TITLES = {name: title for pages in QUESTIONS.values() for name, title in pages.items()}
