"""Run these from the project's folder, as `python -m benchmarks.NAME`."""
