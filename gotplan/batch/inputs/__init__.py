"""What a batch is given: instances, methods, reference values and limits."""
