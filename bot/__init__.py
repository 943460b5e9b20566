"""Everything that runs at the table."""
