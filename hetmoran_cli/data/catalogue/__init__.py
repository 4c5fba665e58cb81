"""The real graphs: their list, their download and their recipes."""
