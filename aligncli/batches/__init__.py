"""Many pairs at a time: cutting them into blocks, aligning a block, and its results."""
