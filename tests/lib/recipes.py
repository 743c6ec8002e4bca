# SPDX-License-Identifier: GPL-2.0-only
"""The files on the manual's page of recipes. The name of each file is above its text."""

import re
import textwrap

from uml import TOP

PAGE = (TOP / "Documentation/recipes.rst").read_text()
FOUND = re.findall(r"``(.*)``:\n\n\.\. code-block:: \w+\n\n((?:   .*\n|\n)+)"
                   r"(?:::\n\n((?:   \|.*\n)+))?", PAGE)

FILES = {name: textwrap.dedent(text) for name, text, _ in FOUND}
# The picture of the display that follows a file, in the form of Glass.text
PICTURES = {name: "\n".join(row.strip()[1:-1].rstrip() for row in picture.splitlines())
            for name, _, picture in FOUND if picture}
