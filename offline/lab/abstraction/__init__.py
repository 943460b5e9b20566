"""Ways to group a small game's cards into classes."""
