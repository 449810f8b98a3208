"""Scripts that measure gotplan: `python -m benchmarks.NAME`. Each prints Markdown tables."""
