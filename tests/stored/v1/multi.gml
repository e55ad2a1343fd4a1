graph [
  directed 1
  multigraph 1
  node [
    id 0
    label "n0"
    gender "F"
    score 0.0
    note "Zo&#235; &amp; &quot;0&quot;"
    community 0
  ]
  node [
    id 1
    label "n1"
    gender "M"
    score 0.25
    note "Zo&#235; &amp; &quot;1&quot;"
    community 0
  ]
  node [
    id 2
    label "n2"
    gender "F"
    score 0.5
    note "Zo&#235; &amp; &quot;2&quot;"
    community 0
  ]
  node [
    id 3
    label "n3"
    gender "M"
    score 0.75
    note "Zo&#235; &amp; &quot;3&quot;"
    community 0
  ]
  node [
    id 4
    label "n4"
    gender "F"
    score 1.0
    note "Zo&#235; &amp; &quot;4&quot;"
    community 0
  ]
  node [
    id 5
    label "n5"
    gender "M"
    score 1.25
    note "Zo&#235; &amp; &quot;5&quot;"
    community 0
  ]
  node [
    id 6
    label "n6"
    gender "F"
    score 1.5
    note "Zo&#235; &amp; &quot;6&quot;"
    community 1
  ]
  node [
    id 7
    label "n7"
    gender "M"
    score 1.75
    note "Zo&#235; &amp; &quot;7&quot;"
    community 1
  ]
  node [
    id 8
    label "n8"
    gender "F"
    score 2.0
    note "Zo&#235; &amp; &quot;8&quot;"
    community 1
  ]
  node [
    id 9
    label "n9"
    gender "M"
    score 2.25
    note "Zo&#235; &amp; &quot;9&quot;"
    community 1
  ]
  node [
    id 10
    label "n10"
    gender "F"
    score 2.5
    note "Zo&#235; &amp; &quot;10&quot;"
    community 1
  ]
  node [
    id 11
    label "n11"
    gender "M"
    score 2.75
    note "Zo&#235; &amp; &quot;11&quot;"
    community 1
  ]
  node [
    id 12
    label "n12"
    community -1
  ]
  edge [
    source 0
    target 1
    key 0
    weight 1.0
  ]
  edge [
    source 0
    target 1
    key 1
    weight 2.0
  ]
  edge [
    source 0
    target 2
    key 0
    weight 1.0
  ]
  edge [
    source 0
    target 3
    key 0
    weight 1.0
  ]
  edge [
    source 0
    target 4
    key 0
    weight 1.0
  ]
  edge [
    source 0
    target 5
    key 0
    weight 1.0
  ]
  edge [
    source 1
    target 0
    key 0
    weight 1.0
  ]
  edge [
    source 1
    target 2
    key 0
    weight 1.0
  ]
  edge [
    source 1
    target 3
    key 0
    weight 1.0
  ]
  edge [
    source 1
    target 4
    key 0
    weight 1.0
  ]
  edge [
    source 1
    target 5
    key 0
    weight 1.0
  ]
  edge [
    source 2
    target 0
    key 0
    weight 1.0
  ]
  edge [
    source 2
    target 1
    key 0
    weight 1.0
  ]
  edge [
    source 2
    target 3
    key 0
    weight 1.0
  ]
  edge [
    source 2
    target 4
    key 0
    weight 1.0
  ]
  edge [
    source 2
    target 5
    key 0
    weight 1.0
  ]
  edge [
    source 3
    target 0
    key 0
    weight 1.0
  ]
  edge [
    source 3
    target 1
    key 0
    weight 1.0
  ]
  edge [
    source 3
    target 2
    key 0
    weight 1.0
  ]
  edge [
    source 3
    target 4
    key 0
    weight 1.0
  ]
  edge [
    source 3
    target 5
    key 0
    weight 1.0
  ]
  edge [
    source 4
    target 0
    key 0
    weight 1.0
  ]
  edge [
    source 4
    target 1
    key 0
    weight 1.0
  ]
  edge [
    source 4
    target 2
    key 0
    weight 1.0
  ]
  edge [
    source 4
    target 3
    key 0
    weight 1.0
  ]
  edge [
    source 4
    target 5
    key 0
    weight 1.0
  ]
  edge [
    source 5
    target 0
    key 0
    weight 1.0
  ]
  edge [
    source 5
    target 1
    key 0
    weight 1.0
  ]
  edge [
    source 5
    target 2
    key 0
    weight 1.0
  ]
  edge [
    source 5
    target 3
    key 0
    weight 1.0
  ]
  edge [
    source 5
    target 4
    key 0
    weight 1.0
  ]
  edge [
    source 5
    target 6
    key 0
    weight 0.5
    kind "bridge"
  ]
  edge [
    source 6
    target 5
    key 0
    weight 0.5
    kind "bridge"
  ]
  edge [
    source 6
    target 7
    key 0
    weight 1.0
  ]
  edge [
    source 6
    target 8
    key 0
    weight 1.0
  ]
  edge [
    source 6
    target 9
    key 0
    weight 1.0
  ]
  edge [
    source 6
    target 10
    key 0
    weight 1.0
  ]
  edge [
    source 6
    target 11
    key 0
    weight 1.0
  ]
  edge [
    source 7
    target 6
    key 0
    weight 1.0
  ]
  edge [
    source 7
    target 8
    key 0
    weight 1.0
  ]
  edge [
    source 7
    target 9
    key 0
    weight 1.0
  ]
  edge [
    source 7
    target 10
    key 0
    weight 1.0
  ]
  edge [
    source 7
    target 11
    key 0
    weight 1.0
  ]
  edge [
    source 8
    target 6
    key 0
    weight 1.0
  ]
  edge [
    source 8
    target 7
    key 0
    weight 1.0
  ]
  edge [
    source 8
    target 9
    key 0
    weight 1.0
  ]
  edge [
    source 8
    target 10
    key 0
    weight 1.0
  ]
  edge [
    source 8
    target 11
    key 0
    weight 1.0
  ]
  edge [
    source 9
    target 6
    key 0
    weight 1.0
  ]
  edge [
    source 9
    target 7
    key 0
    weight 1.0
  ]
  edge [
    source 9
    target 8
    key 0
    weight 1.0
  ]
  edge [
    source 9
    target 10
    key 0
    weight 1.0
  ]
  edge [
    source 9
    target 11
    key 0
    weight 1.0
  ]
  edge [
    source 10
    target 6
    key 0
    weight 1.0
  ]
  edge [
    source 10
    target 7
    key 0
    weight 1.0
  ]
  edge [
    source 10
    target 8
    key 0
    weight 1.0
  ]
  edge [
    source 10
    target 9
    key 0
    weight 1.0
  ]
  edge [
    source 10
    target 11
    key 0
    weight 1.0
  ]
  edge [
    source 11
    target 6
    key 0
    weight 1.0
  ]
  edge [
    source 11
    target 7
    key 0
    weight 1.0
  ]
  edge [
    source 11
    target 8
    key 0
    weight 1.0
  ]
  edge [
    source 11
    target 9
    key 0
    weight 1.0
  ]
  edge [
    source 11
    target 10
    key 0
    weight 1.0
  ]
]
