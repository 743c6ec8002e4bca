# SPDX-License-Identifier: GPL-2.0-only
"""What the tests in mock roots share."""

import subprocess

import pytest

from uml import TOP


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A directory with the files that an installation brings."""
    staged = tmp_path_factory.mktemp("staged")
    subprocess.run([TOP / "scripts/install", "stage", staged], check=True)
    return staged
