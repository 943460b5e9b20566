"""Range sampling: CFR on one board at a time, with a few dozen hands for each seat."""
