"""The network as a map shows it: plain data that can be stored as JSON, in the drawing's metres.

Tiles are fitted to the scenario's metres by a cubic. So edits and findings keep their coordinates,
and a page needs no library of projections. The streets and water behind a map never affect results,
and a very large map file gives none.
"""
