import re
from collections import Counter

import pytest

from explorer.player.bundle import script


@pytest.mark.parametrize("entry", ["player.js", "component.js"])
def test_no_two_modules_declare_the_same_name(entry):
    """The modules share one scope once they are joined, and a browser refuses the whole script over one clash."""
    names = Counter(re.findall(r"^(?:const|let|class|(?:async )?function) (\w+)", script(entry), re.MULTILINE))
    assert "Player" in names and [name for name, times in names.items() if times > 1] == []
