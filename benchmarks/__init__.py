"""Measurements of speed and size: `python -m benchmarks`. See docs/performance.md."""
