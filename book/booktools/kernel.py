"""Run one notebook through papermill. `runner` starts this file as a process of its own."""

import json
import sys

import papermill
from jupyter_client import AsyncKernelManager
from traitlets.config import Config


class _Manager(AsyncKernelManager):
    async def shutdown_kernel(self, now: bool = False, restart: bool = False) -> None:  # type: ignore[override]
        """Jupyter always interrupts first, and a kernel that is leaving its last cell logs it."""
        if sys.exception():  # Such as Ctrl-C, which leaves a cell running.
            await super().shutdown_kernel(now=True)
        else:
            await self.request_shutdown()
            await self.finish_shutdown()


def _papermill(path: str, target: str, parameters: str) -> None:
    """papermill's own command cannot be told to encrypt the kernel's connection."""
    encrypted = Config({"KernelManager": {"transport_encryption": "auto"}})
    try:
        papermill.execute_notebook(
            path,
            target,
            json.loads(parameters),
            progress_bar=False,
            config=encrypted,
            coalesce_streams=True,
            kernel_manager_class=_Manager,
        )
    except papermill.PapermillExecutionError as error:
        raise SystemExit(str(error)) from None


if __name__ == "__main__":
    _papermill(*sys.argv[1:])
