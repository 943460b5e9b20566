"""The papers' ways to change a game, or to ask something else of it than an equilibrium."""
