"""The best response with real cards to a fixed strategy, within that strategy's betting tree."""
