"""From a hand to an action."""
