"""Scenarios: their versions, their files, and what was understood of them.

`Scenario.objects.allowing` decides every permission, and all else follows its scenario. Files are
stored by their hash. A variant's edits are one of its files, so versions, export and the command
line need nothing special for variants.

A mend rewrites the scenario's own file, and only the bytes that change, since a mapping stored
beside it would not reach the command line. Two people's changes to different rows or settings add
up, and one to a row that has changed meanwhile is refused.

A worker stores one preview for each drawing, whatever the settings map, so no page loads a DXF.
When a scenario is deleted, colleagues' comparisons with it get an archived copy of its versions.
"""
