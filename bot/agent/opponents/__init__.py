"""Learning an opponent's leaks from finished hands, and telling the solvers about them."""
