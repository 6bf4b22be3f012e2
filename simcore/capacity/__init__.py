"""What each place can take, and what the whole network can. `surveying.py` is the way in."""
