"""The backward method, which follows only the nodes that can affect the future."""
