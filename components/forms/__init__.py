"""Controls that edit a study, and the page that ties them to its results."""
