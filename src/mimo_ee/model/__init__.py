"""The physics, equations (1)–(42), in the paper's order."""
