"""The compiled parts of the search. They allocate nothing and hold no lock."""
