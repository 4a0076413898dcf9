"""What an alignment costs: options become a frozen `Scheme`."""
