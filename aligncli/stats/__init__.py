"""How a score compares with chance: E-values and shuffles."""
