"""The graphs that need no file, as help lists them. Their builders import too much for that."""

NAMED_GRAPHS = {
    "facebook, colocation, mammalia, polblogs": "The paper's real graphs",
    "lastfm, enron, facebook-1k, facebook-4k": "Larger real graphs",
    "karate, les-miserables": "Small social networks",
    "complete:N, cycle:N, path:N": "N nodes",
    "star:LEAVES": "A hub and its leaves",
    "grid:RxC, torus:RxC": "R rows and C columns",
    "bipartite:A,B": "Complete, with sides A and B",
    "superstar:LEAVES,RESERVOIR,K": "A directed amplifier",
    "comet:N,HEAD": "A clique with a tail of leaves",
    "fan:BLADES,SIZE,WEIGHT": "Cliques around a hub",
    "islands:COUNT,SIZE,WEIGHT": "Cliques, weakly linked",
    "erdos-renyi:N,P,SEED": "Each edge with chance P",
    "barabasi-albert:N,M,SEED": "M edges for each new node",
    "watts-strogatz:N,K,P,SEED": "A ring of degree K, rewired",
    "regular:N,D,SEED": "Random, of degree D",
}
