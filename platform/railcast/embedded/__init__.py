"""PostgreSQL and Redis from Python packages, and the processes of `railcast serve`.

Commands on one data folder share its servers. If the one that started them stops, another takes
over.
"""
