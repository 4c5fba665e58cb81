"""`make bench` and `make verify`: checks that take minutes, or depend on the machine."""
