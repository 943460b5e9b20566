"""Training the preflop blueprint for three to nine seats."""
