"""Plain text: its encoding, rows, numbers, and what its columns mean."""
