"""What stands under the player: clusters side by side, costs, rule cards, and the data itself."""

import pandas as pd
import streamlit as st

from explorer.charts import clusters
from explorer.core.checks import InputError, count
from explorer.fit.explain import Explanation
from explorer.fit.words import brief, price_in_words
from explorer.player.report import cards_html
from explorer.rules.model import Rules, title_of
from explorer.studies import compare
from explorer.studies.cards import fixed_center_cost
from explorer.ui.fitting import Setup
from explorer.ui.memo import Memo
from explorer.ui.widgets import PREVIEW_ROWS, chart, literal, preview


def _name_key(setup: Setup, cluster: int) -> str:
    """Names belong to the reference's clusters, so they survive a new tree but not new data."""
    return f"name {hash(setup.memo.key)} {cluster}"


def _typed_names(setup: Setup, result: Explanation) -> list[str] | None:
    typed = [st.session_state.get(_name_key(setup, c), "").strip() for c in range(result.rules.n_clusters)]
    return [name or title_of(result.rules, c) for c, name in enumerate(typed)] if any(typed) else None


def named_rules(setup: Setup, result: Explanation) -> Rules:
    try:
        return result.rules.with_names(_typed_names(setup, result) or result.rules.names)
    except InputError:
        return result.rules  # `rule_cards` says why


def clusters_and_costs(result: Explanation, rules: Rules, memo: Memo) -> None:
    st.header("What the rules cost", anchor=False)
    rows, moved = len(result.leaves), int(rules.mistakes[0])  # type: ignore[index]
    below = ""
    if result.price < 1 - 1e-9:
        below = " A price under 1 means that the reference is not the best clustering for this cost."
    st.markdown(
        f"The rules cost **{brief(result.cost)}** and the reference **{brief(result.reference.cost)}**. Their ratio, "
        f"the **price of explainability**, is **{result.price:.3f}**: the rules cost "
        f"{price_in_words(result.price)}.{below}"
    )
    sample = f", {clusters.MOST_POINTS:,} sampled rows" if rows > clusters.MOST_POINTS else ""
    titles = f"**Reference clusters**{sample}", f"**Tree clusters**: crosses mark the {count(moved, 'row')} that moved"
    figures = memo.get("partitions", lambda _: clusters.partitions(result, rules), "Drawing the clusters")
    for column, title, figure, key in zip(
        st.columns(2), titles, figures, ("reference_chart", "tree_chart"), strict=True
    ):
        with column:
            st.markdown(title)
            chart(figure, key, title.replace("*", ""))
    left, right = st.columns([2, 3])
    with left:
        totals = memo.get(
            "totals", lambda _: clusters.total_costs(result.reference.cost, result.cost, fixed_center_cost(result))
        )
        chart(totals, "total_chart", "Total cost of the reference and of the tree")
    with right:
        chart(
            memo.get("bars", lambda _: clusters.cluster_costs(result, rules)), "cluster_chart", "Cost of each cluster"
        )


def rule_cards(setup: Setup, result: Explanation, rules: Rules, memo: Memo) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.header("The rules", anchor=False)
        with st.popover("Name the clusters", icon=":material/edit:"):
            for cluster in range(rules.n_clusters):
                hint = title_of(result.rules, cluster)
                st.text_input(
                    f"Name of cluster {cluster}",
                    key=_name_key(setup, cluster),
                    placeholder=hint,
                    max_chars=80,
                    persist_state="session",
                )
    with st.container():
        if (typed := _typed_names(setup, result)) and tuple(typed) != rules.names:
            st.warning("Two clusters have the same name, so the names are not used yet.")
    st.html(memo.get("cards", lambda _: cards_html(result, rules), "Describing the clusters"))


def the_data(setup: Setup) -> None:
    data, problem = setup.data, setup.reference.problem
    st.header("The data", anchor=False)
    shown = f" The first {PREVIEW_ROWS:,} are shown." if len(data.table) > PREVIEW_ROWS else ""
    size = f"{count(len(data.table), 'row')} and {count(len(data.table.names), 'column')}"
    title = f"“{data.title}”" if data.private else data.title
    st.markdown(literal(f"{title}: {size}.{shown} {data.credit}"))
    left, right = st.columns([3, 2]) if data.readings else (st.container(), None)
    left.dataframe(preview(data.table), height=250)
    if right:
        understood = [(name, reading.kind, name in data.columns) for name, reading in data.readings.items()]
        right.dataframe(
            pd.DataFrame(understood, columns=["Column", "Understood as", "Used"]), hide_index=True, height=250
        )
    if st.toggle("Help me choose k", key="elbow"):
        frame = setup.memo.get("elbow", lambda progress: compare.elbow(problem, progress), "Trying other values of k")
        best = frame.loc[frame["silhouette"].idxmax(), "k"] if frame["silhouette"].notna().any() else None
        st.markdown(
            "Look for the elbow, where more clusters stop lowering the cost much, and for a high silhouette, "
            "which means well-separated clusters." + (f" The silhouette is highest at **k = {best}**." if best else "")
        )
        for column, measure in zip(st.columns(2), ("cost per row", "silhouette"), strict=True):
            with column:
                chart(clusters.elbow(frame, measure, problem.k), f"elbow {measure}", f"The {measure} for each k")
