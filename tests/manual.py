"""The examples in the manual."""

import re
import shlex

from builders import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page, language):
    text = (ROOT / page).read_text("utf-8")
    return [
        code for kind, code in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", text) if kind == language
    ]


def commands(page):
    """The arguments of each `edgescope` command in the page's shell examples."""
    lines = "".join(examples(page, "sh")).splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("edgescope ")]
