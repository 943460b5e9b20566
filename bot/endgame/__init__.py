"""The range-against-range solver."""
