"""`choose_sites`: where to open remote depots and hubs."""
