"""What a plan costs, and whether it keeps the rules."""
