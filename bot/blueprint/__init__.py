"""Trained strategies: the bundle format and look-ups in it."""
