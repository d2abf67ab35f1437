"""From raw heights to a surface on which water can be routed."""
