"""The random searches, compiled for vector registers. Start reading at `loop`."""
