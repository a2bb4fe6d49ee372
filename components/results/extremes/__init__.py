"""Return values of one variable, by the storm-based model or by classical fits."""
