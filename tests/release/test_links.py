"""A link made with the release opens with the same settings and states the same figures, in whatever words."""

from collections import Counter
from urllib.parse import parse_qs

import pytest

from tests.conftest import thorough
from tests.release.links import LINKS, PLAYER, figures_in, open_page, statement_of
from tests.release.recorded import assert_keeps, released

SLOW = ("draws=1000", "study=curves", "lesson=1", "lesson=6", "lesson=8")


def case(page, query):
    return thorough(page, query) if any(part in query for part in SLOW) else (page, query)


@pytest.mark.parametrize(("page", "query"), [case(page, query) for page in LINKS for query in LINKS[page]])
def test_a_link_opens_the_same_scene(page, query):
    link, then = parse_qs(query), released("links")[f"{page}?{query}"]
    app = open_page(page, **link)
    assert_keeps({name: app.session_state[name] for name in then["settings"]}, then["settings"])
    statement = statement_of(app, page)
    assert Counter(then["figures"]) <= Counter(figures_in(statement)), statement
    for name in link.keys() & PLAYER:
        assert app.query_params[name] in (link[name], link[name][0])
