"""What `--format` accepts. Nothing is imported here, so that `--help` can list the names cheaply."""

LAYOUTS = ("edges", "counted-edges", "contacts", "matrix", "neighbours", "adjlist", "metis")
FORMATS = (*LAYOUTS, "dl", "gexf", "gml", "graph6", "graphml", "mat", "mtx", "npy", "pajek", "tgf", "xlsx")
