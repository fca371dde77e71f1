"""One real kernel for all these tests. Each starts with its variables cleared."""

from contextlib import contextmanager
from pathlib import Path

import jupytext
import pytest
from jupyter_client.manager import start_new_kernel

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


class Stopped(Exception):
    """A cell raised an error."""


class Reader:
    """Runs cells as a person in JupyterLab would, and keeps what the latest ones showed."""

    Stopped = Stopped

    def __init__(self, client, folder):
        self.client, self.folder, self.shown = client, folder, []

    def run(self, *sources):
        """Returns the Markdown and the text that these cells show."""
        self.shown = []

        def keep(message):
            content = message["content"]
            if content.get("name") != "stderr":  # The progress bar
                self.shown.append(content.get("data") or {"text/plain": content.get("text", "")})

        for source in sources:
            reply = self.client.execute_interactive(source, output_hook=keep, timeout=600)
            if reply["content"]["status"] != "ok":
                raise Stopped(reply["content"]["evalue"])
        return "\n".join(one.get("text/markdown", one.get("text/plain", "")) for one in self.shown)

    def cells(self, name, **values):
        """A page's code, with these values added to its first cell."""
        path = name if isinstance(name, Path) else NOTEBOOKS / f"{name}.py"
        first, *rest = (c.source for c in jupytext.read(path).cells if c.cell_type == "code")
        values["output_dir"] = str(self.folder)
        return [first + "".join(f"\n{key} = {value!r}" for key, value in values.items()), *rest]


@contextmanager
def _kernel(cache, **environment):
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"MIMO_EE_CACHE": cache, "LOKY_MAX_CPU_COUNT": 1, **environment}.items():
            patch.setenv(name, str(value))
        manager, client = start_new_kernel()
    try:
        yield client
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


@pytest.fixture(scope="session")
def shared_kernel(tmp_path_factory):
    with _kernel(tmp_path_factory.mktemp("cache")) as client:
        yield client


@pytest.fixture
def reader(shared_kernel, tmp_path):
    reader = Reader(shared_kernel, tmp_path)
    reader.run("%reset -f")
    return reader


@pytest.fixture
def reader_with(tmp_path, private_cache):
    """A reader on a kernel of its own, with other environment variables."""

    @contextmanager
    def start(**environment):
        with _kernel(private_cache, **environment) as client:
            yield Reader(client, tmp_path)

    return start
