"""The pages of the library, and of each scenario in it."""
