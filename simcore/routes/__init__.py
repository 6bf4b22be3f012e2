"""The second stage: stops on the track, the path of each route, and its speed limits."""
