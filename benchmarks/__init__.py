"""Measurements of plan quality, time and memory. Run each as `python -m benchmarks.NAME`."""
