"""The settings, their types, and how files and options fill them."""
