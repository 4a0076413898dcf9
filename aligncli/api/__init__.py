"""The pipeline from sequences to results, and its public face. The command runs the same one."""
