"""The joint model, its fit, and its comparison with other models."""
