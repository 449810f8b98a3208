"""Where vehicles can go: coordinates, the road network and the airspace."""
