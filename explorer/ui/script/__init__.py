"""The script that Streamlit runs. It lives apart because Streamlit would take over a `pages` folder beside it."""
