"""The result of aligning a pair: its path, its column scores, its fields, the public class and its saved form."""
