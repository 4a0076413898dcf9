"""Many pairs: cut into blocks, aligned on threads, and ranked."""
