"""The pages of the library, and of each scenario in it.

A finding carries what its remedy needs as flat fields, so no page parses a message for values. A
setting's title, unit and explanation stand beside its key in `simcore`, so the Settings tab, the
edit of a setting and the API cannot drift apart.
"""
