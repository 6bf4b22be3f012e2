"""The tables of passengers: journeys, counts and connections."""
