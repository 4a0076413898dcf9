"""A scheme and two encoded sequences become an optimal path. No engine knows an output format."""
