"""The Streamlit app. Internal, except for the names in its links (see `settings`)."""
