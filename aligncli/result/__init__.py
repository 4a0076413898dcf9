"""What an alignment is: its path, its price, the inner record, and the public class."""
