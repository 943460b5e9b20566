"""Learning an opponent's leaks from finished hands, in the pauses between decisions."""
