"""Equilibrium finders. Each takes a game, and yields its answer so far after each iteration."""
