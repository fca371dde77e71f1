"""What the notebooks call: parameters, figures and verdicts. It needs the `book` extra."""
