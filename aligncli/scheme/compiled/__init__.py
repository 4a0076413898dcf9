"""The costs of a scheme as integers, which is how the engines take them."""
