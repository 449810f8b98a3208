"""What every stage uses: errors, size limits and the array types."""
