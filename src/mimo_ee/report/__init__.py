"""What the notebooks call: parameters, figures and prose. It needs the `book` extra."""
