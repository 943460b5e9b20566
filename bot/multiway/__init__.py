"""Solving one street for any number of seats, with a range for each."""
