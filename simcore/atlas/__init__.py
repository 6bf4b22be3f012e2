"""The network as a map shows it: plain data that can be stored as JSON, in the drawing's metres."""
