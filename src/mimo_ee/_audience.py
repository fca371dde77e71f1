"""Whether a person sees what is printed as it happens."""

import sys


def live_notebook() -> bool | None:
    """None outside a Jupyter kernel. False under papermill or nbval, which refuse input."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if kernel := getattr(shell, "kernel", None):
        return bool(kernel.get_parent().get("content", {}).get("allow_stdin"))
    return None
