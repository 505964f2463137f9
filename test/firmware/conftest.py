from functools import partial
from random import Random

import pytest

from mouse_arm.hardware.arduino import handshake


@pytest.fixture(autouse=True)
def seeded_epochs(monkeypatch):
    """An epoch is in many frames, so it decides their escapes and with those their timing."""
    monkeypatch.setattr(handshake, "new_epoch", partial(Random(0).randrange, 1, 2**32))
