"""Who travels where, and by which trams they plan to. The engine then carries them."""
