"""What a run may use, and how it is watched: memory, threads, cancelling and progress."""
