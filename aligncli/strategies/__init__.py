"""Searches above the engines. Each makes problems for them, and combines their solutions."""
