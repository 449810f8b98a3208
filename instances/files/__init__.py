"""Reading and writing files, and loading instances and results from them."""
