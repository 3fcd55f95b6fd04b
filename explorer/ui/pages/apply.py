"""The Apply page: open a saved tree, and run it on a new table."""

import base64

import streamlit as st

from explorer.core.checks import count
from explorer.export import render
from explorer.export.labelled import labelled
from explorer.export.saved import loads
from explorer.ui import downloads, settings, upload
from explorer.ui.memo import Memo
from explorer.ui.widgets import preview, refusals, show_notes


def _uploader(label: str, name: str, explanation: str) -> upload.Upload | None:
    widget = f"{name}_uploader"
    st.file_uploader(
        label, key=widget, help=explanation, on_change=lambda: st.session_state.update({name: upload.keep(widget)})
    )
    return st.session_state.get(name)


def apply() -> None:
    settings.write_link(())
    st.title("Apply a saved tree", anchor=False)
    st.markdown("Open a tree that you saved on Explore or with `cutwise fit --save`, and give new rows their clusters.")
    left, right = st.columns(2, gap="medium")
    with left:
        saved = _uploader("Saved tree", "saved_tree", "The JSON file of a tree.")
    with right:
        file = _uploader("New table", "new_table", upload.KINDS)
    if saved is None:
        return
    with refusals():
        memo = Memo(((saved.identity, file and file.identity),), private=True, shelf="apply")
        rules = memo.get("rules", lambda _: loads(saved.content))
        with refusals():
            if file:
                with right:
                    table, options = upload.read_upload(file, "new")
                notes = list(table.notes)
                done, notes = memo.get(options, lambda _: (labelled(table, rules, notes), notes), "Applying the rules")
                st.header(f"{count(len(done), 'row')} with their clusters", anchor=False)
                show_notes(notes)
                st.dataframe(preview(done), height=260)
                downloads.table_buttons(table, rules)
        st.header(f"The tree: {count(rules.n_clusters, 'cluster')}", anchor=False)
        left, right = st.columns(2, gap="medium")
        with left:
            downloads.rule_buttons(rules, downloads.code_view(rules))
        if rules.tree.n_leaves <= 4 * settings.MAX_K:
            picture = base64.b64encode(memo.get("svg", lambda _: str(render(rules, "svg")).encode())).decode()
            right.html(f'<img alt="The saved tree" class="cw-picture" src="data:image/svg+xml;base64,{picture}">')
