"""Estimates of a hand's result that have the same mean as the chips won, and less luck."""
