"""Where sites and parcels meet the roads or a drive matrix, and the nodes that they get."""
