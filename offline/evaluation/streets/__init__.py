"""Street loss: what a responder with any bet size wins from real play, one street at a time."""
