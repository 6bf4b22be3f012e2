"""What-if edits: changes that are laid over a scenario's files, and listed in edits.toml.

A new kind is a subclass of `Edit`, named in `kinds.py`. Its fields make its form in the browser.
"""
