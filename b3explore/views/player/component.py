"""The Panel component around the scripts."""

from collections.abc import Callable
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from b3explore.views.player import assets

PICTURES = ["tree", "icicle", "work"]
MODES, THEMES = ["watch", "predict", "drive"], ["auto", "light", "dark"]


class Player(JSComponent):
    """Passes each message from the browser to `reply`, and sends back what that returns."""

    screen: Any = param.Selector(objects=["tree", "race"], doc="Which screen to draw.")
    whole_page = param.Boolean(doc="Whether keys and the wheel act without a click on the view first.")
    can_save = param.Boolean(doc="Whether to offer downloads.")
    step = param.Integer(doc="The cursor. The browser reports it whenever it comes to rest.")
    picture: Any = param.Selector(objects=PICTURES, doc="How the trees are drawn.")
    mode: Any = param.Selector(objects=MODES, doc="Who makes the moves.")
    theme: Any = param.Selector(objects=THEMES, doc='"auto" follows JupyterLab or the system.')
    present = param.Boolean(doc="Whether to show only the tree, the sentence and one chart, in large type.")
    fresh = param.Integer(doc="The browser raises it to ask for another problem of the same size.")
    dismissals = param.Integer(doc="Raised by Escape or a click on the view, which close drawers and messages.")
    address = param.String(None, doc="The query to show in the address bar; None leaves it alone.")
    identity = param.String(doc="Tells the browser, after a dropped connection, whether this is still the same view.")
    edition = param.Integer(doc="Raised when there is news that the browser would not have asked for.")
    opening = param.Dict({}, doc="A first reply, for a page that has no Python behind it.")

    _esm = assets.script("hosts/panel_host.js")
    _stylesheets: ClassVar = [assets.stylesheet()]

    def __init__(self, reply: Callable[[object], dict[str, Any]], **params: Any) -> None:
        super().__init__(**params)
        self._reply = reply

    def _handle_msg(self, data: Any) -> None:
        self._send_msg(self._reply(data))
