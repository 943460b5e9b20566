"""Hand features and clustering."""
