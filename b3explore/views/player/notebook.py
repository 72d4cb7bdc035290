"""A page in a notebook's output, and a way to reach it while the kernel is busy.

Panel's comms open only once the kernel has read the browser's greeting, which a running cell may prevent.
Updates of an output need no greeting.
"""

import html
import sys

from b3explore.views.player.page import as_script


def is_in_kernel() -> bool:
    return "ipykernel" in sys.modules and bool(getattr(sys.modules["IPython"].get_ipython(), "kernel", None))


class Frame:
    """Displays `page` in the running cell. js/hosts/page_host.js reads the mailbox called `name`."""

    def __init__(self, page: str, name: str, height: int) -> None:
        from IPython.display import display

        style = f"width:100%;height:{height}px;border:0"
        frame = f'<iframe title="b3explore" style="{style}" srcdoc="{html.escape(page)}"></iframe>'
        display({"text/html": frame, "text/plain": "<b3explore watcher>"}, raw=True)
        self._name = name
        self._slot = display({"text/html": "", "text/plain": ""}, raw=True, display_id=True)

    def post(self, message: object) -> None:
        script = f"((window.b3exploreMail ??= {{}})[{as_script(self._name)}] ??= []).push({as_script(message)})"
        self._slot.update({"text/html": f"<script>{script}</script>", "text/plain": ""}, raw=True)
