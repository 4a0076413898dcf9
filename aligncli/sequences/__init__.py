"""Files become records, and records become pairs."""
