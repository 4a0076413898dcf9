"""The views that people read on a terminal."""
