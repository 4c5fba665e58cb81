"""What the commands answer: objects, JSON and tables."""
