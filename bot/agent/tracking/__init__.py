"""What the bot believes in a hand, and how each action changes that."""
