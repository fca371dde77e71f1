"""The paper's claims, the evidence on each, and our verdicts. It needs the `book` extra."""
