"""Readers of recorded hands, one for each format. Every hand is replayed under our own rules."""
