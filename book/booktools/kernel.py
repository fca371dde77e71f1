"""How papermill starts and ends a kernel for the runner, which has a thread for each notebook."""

import asyncio
import logging
import sys
import threading

from jupyter_client import AsyncKernelManager

stopping = threading.Event()
"""Ends every kernel. Ctrl-C itself reaches neither a kernel nor the thread that waits for it."""
logging.getLogger("papermill").addFilter(lambda _: not stopping.is_set())  # It logs their deaths.


def manager(**launch: object) -> type[AsyncKernelManager]:
    """The manager of a kernel that is started with these arguments of `subprocess.Popen`."""

    class Manager(AsyncKernelManager):
        async def start_kernel(self, **given: object) -> None:  # type: ignore[override]
            await super().start_kernel(**given | launch)
            self._watch = asyncio.create_task(self._kill_when_stopping())

        async def _kill_when_stopping(self) -> None:
            while self.has_kernel and not stopping.is_set():
                await asyncio.sleep(0.1)
            if self.provisioner:
                await self.provisioner.kill()

        async def shutdown_kernel(self, now: bool = False, restart: bool = False) -> None:  # type: ignore[override]
            """Jupyter always interrupts first, and a kernel that is leaving its cell logs it."""
            if sys.exception():  # A cell may still be running.
                await super().shutdown_kernel(now=True)
            else:
                await self.request_shutdown()
                await self.finish_shutdown()

        async def cleanup_resources(self, restart: bool = False) -> None:  # type: ignore[override]
            self._watch.cancel()
            await asyncio.wait([self._watch])
            await super().cleanup_resources(restart)

    return Manager
