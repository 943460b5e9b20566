"""The parts of a hand's plain form: its game, and its history."""
