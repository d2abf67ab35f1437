"""How far water travels."""
