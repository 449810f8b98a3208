"""From an `Instance` to a `Problem`: the flights in range and each parcel's pool."""
