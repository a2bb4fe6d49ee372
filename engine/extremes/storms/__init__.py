"""The model of storms: their peaks, their tail, and its share by month and sector."""
