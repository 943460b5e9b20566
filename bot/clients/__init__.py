"""Venues at which the bot is the client."""
