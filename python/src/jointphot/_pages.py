"""Gets a result's page as one piece of HTML, and frames it for a notebook."""
from __future__ import annotations

import base64
import hashlib
import html
import re
import tempfile
from pathlib import Path

from . import _program, _stored

_ASSETS = re.compile(r'<link rel="stylesheet" href="([^"]+)">\s*<script defer src="([^"]+)"></script>')


def of_target(content: bytes) -> str:
    """Has the program make the page from the light curve."""
    with tempfile.TemporaryDirectory(prefix="jointphot-") as folder:
        Path(folder, "target_jointphot_lc.fits").write_bytes(_stored.unpacked(content))
        page = Path(folder, "page.html")
        _program.call("report", [f"--html={page}", "--", folder])
        return page.read_text(encoding="utf-8")


def of_joined(path: Path) -> str | None:
    """The page that a run left for a joined light curve, with its script and style sheet put into it. None if there is none."""
    # A cube's stars are one folder deeper.
    joined = next((folder for folder in path.absolute().parents if folder.name == "joined"), path.absolute().parent)
    reports = joined.parent / "reports"
    try:
        page = (reports / "joined" / str(path.absolute().relative_to(joined)).replace("_jointphot_joined.fits", ".html")).read_text(encoding="utf-8")
        links = _ASSETS.search(page)
        if links is None:
            return None
        style, script = ((reports / Path(link).name).read_text(encoding="utf-8") for link in links.groups())
    except (OSError, UnicodeError):
        return None

    # The page's policy must name the script by its hash to let it run.
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    head = re.sub(r'script-src [^"]*', f"script-src 'sha256-{digest}'", page[:links.start()], count=1)
    body, _, end = page[links.end():].rpartition("</body>")
    # Links to the run's other files would lead nowhere.
    body = re.sub(r'<a href="\.\./[^"]*">(.*?)</a>', r"\1", re.sub(r"<nav>.*?</nav>", "", body, flags=re.DOTALL))
    return f"{head}<style>{style}</style>{body}<script>{script}</script></body>{end}"


def framed(page: str) -> str:
    """A frame keeps the page's styles and scripts apart from the notebook's."""
    return f'<iframe srcdoc="{html.escape(page)}" sandbox="allow-scripts allow-downloads" style="width: 100%; height: 720px; border: 0"></iframe>'
