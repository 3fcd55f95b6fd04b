"""The baseline: a Streamlit app with one chart, which a button redraws with a rerun."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

X = np.random.default_rng(0).normal(size=(int(st.query_params.get("n", 600)), 2))
st.session_state["step"] = st.session_state.get("step", 0) + st.button("Next step")
cut = st.session_state["step"] / 10
traces = [go.Scattergl(x=X[side, 0], y=X[side, 1], mode="markers") for side in (X[:, 0] <= cut, X[:, 0] > cut)]
st.plotly_chart(go.Figure(traces, {"title": f"step {st.session_state['step']}"}).add_vline(cut))
