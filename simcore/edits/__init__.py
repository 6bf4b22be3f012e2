"""What-if edits: changes that are laid over a scenario's files, and listed in edits.toml.

A new kind is a subclass of `Edit`, named in `kinds.py`. Its fields make its form in the browser.

`apply` returns new `Inputs` or raises `EditError`. It may add stops and lines, since the checks
come after it. A field made with `naming` or `clock` gets a list of choices or a clock. Set `needs`
if the edit is about roads, and `changes_trips` if a new timetable should take its place.

A frequency makes the headway even at the stop that most trips call at, and leaves breaks in the
service and rare directions alone. Each new trip goes to the vehicle that has waited longest, among
those that the old blocks took from its last stop to this first stop. So delay still carries over,
and the fleet follows the frequency.
"""
