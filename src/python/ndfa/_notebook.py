"""What the package needs of a notebook. IPython is used only if the program has loaded it."""

import html
import multiprocessing
import sys
import threading
from typing import Any


def in_notebook() -> bool:
    """Whether a cell is running this code. A worker is not, though it may see the shell."""
    get_shell = getattr(sys.modules.get("IPython"), "get_ipython", None)
    return (
        get_shell is not None
        and hasattr(get_shell(), "kernel")
        and threading.current_thread() is threading.main_thread()
        and multiprocessing.parent_process() is None
    )


def display(bundle: dict[str, str]) -> Any:
    """Shows an output, and gives the handle that updates it."""
    return sys.modules["IPython.display"].display(bundle, raw=True, display_id=True)


def framed(page: str) -> str:
    """A whole page as a part of a notebook. Neither one's styles reach the other."""
    return (
        '<iframe sandbox="" title="Communities" '
        'style="width:100%;height:760px;border:0;resize:vertical" '
        f'srcdoc="{html.escape(page)}"></iframe>'
    )
