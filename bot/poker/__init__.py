"""Cards, hand ranks, suit symmetry, betting rules and notations."""
