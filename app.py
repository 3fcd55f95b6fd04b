"""Run with `streamlit run app.py`."""

from explorer.ui.frame import run

run()
