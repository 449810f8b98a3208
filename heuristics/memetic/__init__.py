"""`ga`: the memetic algorithm, gotplan's default method."""
