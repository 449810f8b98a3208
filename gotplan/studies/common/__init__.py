"""What the studies share: changing an instance, and solving many related ones."""
