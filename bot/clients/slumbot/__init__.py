"""A client for Slumbot's HTTP API."""
