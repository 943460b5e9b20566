"""What `holdem solve` prints."""
