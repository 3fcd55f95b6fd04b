"""The Explore page: the result in a sentence, the player, and under it the details."""

from typing import Any

import streamlit as st

from explorer.core.checks import count
from explorer.methods import METHODS
from explorer.player.report import headline
from explorer.player.scene import blank_scene, scene_of
from explorer.ui import downloads, drawing, settings
from explorer.ui.fitting import NothingDrawn
from explorer.ui.pages.explore import details, lookup
from explorer.ui.sidebar import sidebar
from explorer.ui.widgets import player, refusals, show_notes

_TOOLS = ["spray", "centers"]


def _on_event(event: dict[str, Any]) -> None:
    if event["kind"] == "again":
        st.session_state["seed"] = (st.session_state["seed"] + 1) % 1_000_000
    elif event["kind"] in ("rows", "centers"):
        drawing.on_edit(event)
    else:
        st.session_state["picked"] = event


def _top_line(sentence: str, notes: int) -> None:
    link = f'<a href="#notes">{count(notes, "note")} on the data ↓</a>' if notes else ""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(f'<p class="cw-headline" data-testid="headline">{sentence} {link}</p>')
        best = st.session_state["method"] == "refined"
        st.button(
            "Back to random cuts" if best else "Find the best tree",
            icon=":material/casino:" if best else ":material/auto_awesome:",
            on_click=lambda: st.session_state.update(method="random" if best else "refined"),
        )


def explore() -> None:
    state, stage = st.session_state, st.container(key="stage")
    with refusals():
        try:
            setup = sidebar()
        except NothingDrawn:
            with stage:
                _top_line("Drag on the plot to spray some rows.", 0)
                player(blank_scene(drawing.LIMITS), "player", _on_event, tools=_TOOLS[:1])
            return
        finally:
            settings.write_link(settings.SCENE)
        result, memo = setup.fit(state["method"])
        rules = details.named_rules(setup, result)
        memo, is_drawn = memo.under(rules.names, private=rules.names != result.rules.names), state["data"] == "drawn"
        scene = memo.get(
            "scene", lambda _: scene_of(result, rules, drawing.LIMITS if is_drawn else None), "Replaying the cuts"
        )
        with stage:
            _top_line(headline(result), len(setup.notes))
            options = {"again": METHODS[state["method"]].draws_cuts, "link": True} | (
                {"tools": _TOOLS} if is_drawn else {}
            )
            player(scene, "player", _on_event, **options)
        with st.container():
            if setup.notes:
                st.subheader("Notes on the data", anchor="notes")
                show_notes(setup.notes)
        details.clusters_and_costs(result, rules, memo)
        details.rule_cards(setup, result, rules, memo)
        lookup.rows_and_paths(setup, result, rules, memo)
        downloads.section(setup, result, rules)
        details.the_data(setup)
