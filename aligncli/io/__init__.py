"""Opens files and turns them, or the objects of a program, into records and pairs."""
