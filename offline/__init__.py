"""Everything that runs before or after a match."""
