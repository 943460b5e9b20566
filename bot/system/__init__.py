"""What the bot asks of the machine: cores, memory, files, signals and the terminal."""
