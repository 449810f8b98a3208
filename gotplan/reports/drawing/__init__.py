"""What maps and charts show, for the page and the figures alike."""
