"""How alignments are scored. The options are checked here, and become a frozen `Scheme`."""
