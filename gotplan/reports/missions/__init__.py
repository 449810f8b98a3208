"""Each flight as a mission for a ground station."""
