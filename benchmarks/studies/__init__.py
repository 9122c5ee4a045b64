"""The measurements behind the docs. Run one with `python -m benchmarks.studies.NAME`."""
