"""The Learn page: the paper as nine short live lessons."""

import streamlit as st

from explorer.ui import settings
from explorer.ui.pages.learn import by_hand, centers_alone, discarding, guarantee, hard_instances, random_cuts
from explorer.ui.widgets import refusals

# The question, the lesson, and the settings that go into its link.
LESSONS = {
    1: ("What is a threshold tree?", by_hand.threshold_tree, ()),
    2: ("Why does a random cut work?", random_cuts.lemmas, ("lemma_k", "lemma_spread")),
    3: ("Why does k-means need other cuts?", random_cuts.other_cuts, ("far", "far_p")),
    4: ("Why discard cuts?", discarding.why_discard, ("discard_exponent", "discard_p")),
    5: ("Can trees always be shallow?", hard_instances.basis, ("basis_k",)),
    6: ("How bad must it get?", hard_instances.lower_bound, ("bound_m", "bound_p")),
    7: ("Can greedy be fooled?", hard_instances.trap, ("trap_m",)),
    8: ("How good is the guarantee?", guarantee.guarantee, ("star_k", "star_far")),
    9: ("How far can the centres alone take us?", centers_alone.imagined_rows, ("alone_rows", "alone_k")),
}


def learn() -> None:
    number = st.sidebar.radio("Lessons", list(LESSONS), format_func=lambda n: f"{n}\\. {LESSONS[n][0]}", key="lesson")
    st.sidebar.caption(
        "After Gamlath, Jia, Polak and Svensson, *Nearly-Tight and Oblivious Algorithms for Explainable Clustering*. "
        "Every picture is computed as you watch, and the page's link reopens it."
    )
    question, lesson, own = LESSONS[number]
    settings.write_link(("lesson", *own))
    st.title(question, anchor=False)
    with refusals(), st.container(key=f"lesson{number}"):
        lesson()
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        for step, word in ((-1, "Back"), (1, "Next")):
            if other := LESSONS.get(number + step):
                st.button(f"{word}: {other[0]}", on_click=st.session_state.update, kwargs={"lesson": number + step})
