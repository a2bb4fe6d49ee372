"""The long-term response, and the reliability analyses that rest on it."""
