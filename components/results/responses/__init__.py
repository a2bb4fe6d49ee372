"""Long-term responses, reliability and simulation campaigns."""
