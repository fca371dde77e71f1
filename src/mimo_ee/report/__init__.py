"""How the notebooks present: figures, captions and sentences. It needs the `book` extra."""
