"""What every reader uses: files and their parts, GIS layers, coordinate systems and words."""
