"""The agents that can take a seat."""
