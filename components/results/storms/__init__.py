"""The storms that the model was fitted to, for the user to inspect."""
