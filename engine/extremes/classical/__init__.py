"""Classical fits: annual maxima and peaks over a threshold, also by season and sector."""
