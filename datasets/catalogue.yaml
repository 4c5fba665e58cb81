# The real graphs. docs/datasets.md explains the choices behind each.
#
#   file          the name under which a mirror holds the download
#   addresses     tried in order, after the mirror
#   members       SHA-256 of each file that is read, by base name; archives may be repacked freely
#   recipe        from hetmoran_cli/data/catalogue/recipes.py; the largest strongly connected component is then kept
#   nodes, arcs, total_weight
#                 what the result must have, an undirected edge counting twice
#   paper_arcs    the count in the paper's table, for the graphs that it uses
format: 1

datasets:
  facebook: &facebook
    title: Facebook
    credit: >-
      McAuley and Leskovec, "Learning to Discover Social Circles in Ego Networks", NIPS 2012; from SNAP.
    file: facebook.tar.gz
    addresses:
      - https://snap.stanford.edu/data/facebook.tar.gz
      - https://raw.githubusercontent.com/ejlly/INF442/143ada704ae3305fdfa027ba0f694119e624a213/facebook.tar.gz
    members:
      0.edges: 305f5892deb29870b2d93aa7f7b0879b500e5fdf1cd12c9def5de309a7c003cc
    recipe: plain
    nodes: 324
    arcs: 5028
    total_weight: 5028
    paper_arcs: 5028

  colocation:
    title: Colocation
    credit: >-
      Génois and Barrat, EPJ Data Science 7, 11 (2018), doi:10.1140/epjds/s13688-018-0140-1;
      from SocioPatterns, CC0.
    file: agg_mat_pres_LyonSchool.npy
    addresses:
      - https://raw.githubusercontent.com/ConradHougen/GraphEpidemicEstimation/86983f555a8c89ab993b49af4f5f3c360c5ee3f8/output/temporally_aggregate_matrices/co-presence/agg_mat_pres_LyonSchool.npy
    members:
      agg_mat_pres_LyonSchool.npy: 91cb3b645a497fad160484ef1cc721d718583fe728a8992f840837a71d121bfd
    recipe: plain
    nodes: 242
    arcs: 53188
    total_weight: 13188984
    paper_arcs: 53188

  mammalia:
    title: Mammalia
    credit: >-
      Davis et al., J. R. Soc. Interface 12, 20141004 (2015); from the Network Repository
      (Rossi and Ahmed, AAAI 2015).
    file: mammalia-voles-rob-trapping.zip
    addresses:
      - https://nrvis.com/download/data/dynamic/mammalia-voles-rob-trapping.zip
      - https://raw.githubusercontent.com/araimacarol/Spatial-Classification-and-Generative-Model/62808cc16c29598ec2605993c9fbc89d2c89d139/ASN/mammalia-voles-rob-trapping.edges
    members:
      mammalia-voles-rob-trapping.edges: 7f19898e717d05ef9960bcccd8b287eda5c02538e76e84f8656446b95affcb27
    recipe: trapping-periods
    nodes: 327
    arcs: 1045
    total_weight: 2008
    paper_arcs: 1045

  polblogs:
    title: Polblogs
    credit: >-
      Adamic and Glance, "The political blogosphere and the 2004 US Election", WWW 2005 workshop.
    file: polblogs.zip
    addresses:
      - https://websites.umich.edu/~mejn/netdata/polblogs.zip
      - https://raw.githubusercontent.com/dam-grassman/community-project/0f497d40f8125cae9c789057eac198c845bddbe2/polblogs.zip
    members:
      polblogs.gml: bd83e3dd2397a57d2252cc212524c21fee6708663136898d4ace523224bdc632
    recipe: gml-without-loops
    nodes: 793
    arcs: 15781
    total_weight: 15781
    paper_arcs: 15839

  facebook-1k:
    <<: *facebook
    title: Facebook 1k
    members:
      107.edges: c5accd51eb9f340bd02fdee251485c21a8f5df5c161125d608a7ad297bd4d965
    nodes: 1034
    arcs: 53498
    total_weight: 53498
    paper_arcs: null

  facebook-4k:
    <<: *facebook
    title: Facebook 4k
    members:
      0.edges: 305f5892deb29870b2d93aa7f7b0879b500e5fdf1cd12c9def5de309a7c003cc
      107.edges: c5accd51eb9f340bd02fdee251485c21a8f5df5c161125d608a7ad297bd4d965
      348.edges: cfa841401154dda35d1d6504d72b97f7292e257c7df8d5573f73dfcafc00ec12
      414.edges: 85342e59b662d902cf31d0067455444d3aa98c3c02e1de6d822d625e3ebf1299
      686.edges: 41a1c6a3df102d9dc8f6023cbfd23086928a8fb9c3226721f0ac41cecae53d3a
      698.edges: b3701cc58c715c45f11c1953e50a1e31cabea2d9934e24eca56107e9ccc460a1
      1684.edges: fc1470f00f88f74f521be91c5a68e1e93c0301b704639206e5f308ba072ef39e
      1912.edges: d1e288aa58d86d02ea2fee17acc779f954018afd444ca61706d7b11e37b10dab
      3437.edges: 75916cc0169a2754118334084698df194fbecf5ce0c09f6104ccbd3635fb79ec
      3980.edges: 912d926c069b69130514a43cc17d38a3dd106e727cb6e67098fdc116f2c1c648
    recipe: joined-egos
    nodes: 3963
    arcs: 176312
    total_weight: 176312
    paper_arcs: null

  lastfm:
    title: LastFM Asia
    credit: >-
      Rozemberczki and Sarkar, "Characteristic Functions on Graphs", CIKM 2020; from SNAP.
    file: lastfm_edges.csv
    addresses:
      - https://raw.githubusercontent.com/benedekrozemberczki/littleballoffur/9cc8da02e2362a8355c0342c0702c3eb6f4530c3/dataset/lastfm_edges.csv
    members:
      lastfm_edges.csv: 548eacff61bff564ab5007831fa4a7a30e1a3956075ffd24e43310ed33555842
    recipe: plain
    nodes: 7624
    arcs: 55612
    total_weight: 55612

  enron:
    title: Enron
    credit: >-
      Klimt and Yang, CEAS 2004; Leskovec, Lang, Dasgupta and Mahoney, Internet Mathematics 6 (2009); from SNAP.
    file: email-Enron.txt.gz
    addresses:
      - https://snap.stanford.edu/data/email-Enron.txt.gz
      - https://raw.githubusercontent.com/jongwook/graphdb-benchmarks/68f79fe30d1bffb32998a19864a1b2ff66c0d117/data/email-Enron.txt.gz
    members:
      email-Enron.txt: ea392d7a4cc24e0d43c16b078939e92aeb2950b6bbb14605dd31856a27273a82
    recipe: both-ways
    nodes: 33696
    arcs: 361622
    total_weight: 361622
