"""File readers, the catalogue and downloads."""
