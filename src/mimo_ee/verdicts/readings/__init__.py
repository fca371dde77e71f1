"""What hangs on the choices that the paper leaves open, for the page "Readings and errata"."""
