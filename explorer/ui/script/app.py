"""The script that `cutwise` hands to Streamlit."""

from explorer.ui.frame import run

run()
