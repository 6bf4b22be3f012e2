"""Co-simulations: a scenario's federation, run against FMUs that an administrator installed.

Installed FMUs are files, which a user's `fmu` finds only by name in their list. So neither a route,
nor a path, nor a restored backup can bring native code to a worker. The task reads its own row
several times a second, so a stop or a cancel reaches it on any machine, with no message to lose.
"""
