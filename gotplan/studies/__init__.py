"""Strategic studies: scenarios, the choice of sites, and simulation."""
