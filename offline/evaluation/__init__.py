"""Duplicate matches and what they measure."""
