"""Graph files that say what they are, and how to tell which one we have."""
