"""Local best response (Lisý and Bowling 2017): a lower bound on exploitability, in the real game."""
