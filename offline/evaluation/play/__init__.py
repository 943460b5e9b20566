"""Dealing and refereeing the hands of a match."""
