# @title In Colab, this cell installs mimo-ee. Anywhere else it does nothing.
def _set_up_colab(url: str | None) -> None:
    import importlib.util
    import io
    import subprocess
    import sys
    import urllib.request
    import zipfile
    from pathlib import Path

    if "google.colab" not in sys.modules or importlib.util.find_spec("mimo_ee"):
        return
    if url:
        content = urllib.request.urlopen(url, timeout=60).read()
    else:
        print("Choose class-pack.zip, from the book's page Get started.")
        content = b"".join(importlib.import_module("google.colab.files").upload().values())
    if not zipfile.is_zipfile(io.BytesIO(content)):
        raise ValueError("That was not class-pack.zip. Run this cell again.")
    zipfile.ZipFile(io.BytesIO(content)).extractall()
    # Colab has what the chapters need, and replacing its NumPy would call for a restart.
    (wheel,) = Path("mimo-ee-class").glob("*.whl")
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", wheel], check=True)
    importlib.invalidate_caches()


_set_up_colab(None)
