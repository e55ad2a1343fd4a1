graph [
  node [
    id 0
    label "0"
    gender "F"
    score 0.0
    note "Zo&#235; &amp; &quot;0&quot;"
    community 0
  ]
  node [
    id 1
    label "1"
    gender "M"
    score 0.25
    note "Zo&#235; &amp; &quot;1&quot;"
    community 0
  ]
  node [
    id 2
    label "2"
    gender "F"
    score 0.5
    note "Zo&#235; &amp; &quot;2&quot;"
    community 0
  ]
  node [
    id 3
    label "3"
    gender "M"
    score 0.75
    note "Zo&#235; &amp; &quot;3&quot;"
    community 0
  ]
  node [
    id 4
    label "4"
    gender "F"
    score 1.0
    note "Zo&#235; &amp; &quot;4&quot;"
    community 0
  ]
  node [
    id 5
    label "5"
    gender "M"
    score 1.25
    note "Zo&#235; &amp; &quot;5&quot;"
    community 0
  ]
  node [
    id 6
    label "6"
    gender "F"
    score 1.5
    note "Zo&#235; &amp; &quot;6&quot;"
    community 1
  ]
  node [
    id 7
    label "7"
    gender "M"
    score 1.75
    note "Zo&#235; &amp; &quot;7&quot;"
    community 1
  ]
  node [
    id 8
    label "8"
    gender "F"
    score 2.0
    note "Zo&#235; &amp; &quot;8&quot;"
    community 1
  ]
  node [
    id 9
    label "9"
    gender "M"
    score 2.25
    note "Zo&#235; &amp; &quot;9&quot;"
    community 1
  ]
  node [
    id 10
    label "10"
    gender "F"
    score 2.5
    note "Zo&#235; &amp; &quot;10&quot;"
    community 1
  ]
  node [
    id 11
    label "11"
    gender "M"
    score 2.75
    note "Zo&#235; &amp; &quot;11&quot;"
    community 1
  ]
  node [
    id 12
    label "12"
    community -1
  ]
  edge [
    source 0
    target 1
    weight 1.0
  ]
  edge [
    source 0
    target 2
    weight 1.0
  ]
  edge [
    source 0
    target 3
    weight 1.0
  ]
  edge [
    source 0
    target 4
    weight 1.0
  ]
  edge [
    source 0
    target 5
    weight 1.0
  ]
  edge [
    source 1
    target 2
    weight 1.0
  ]
  edge [
    source 1
    target 3
    weight 1.0
  ]
  edge [
    source 1
    target 4
    weight 1.0
  ]
  edge [
    source 1
    target 5
    weight 1.0
  ]
  edge [
    source 2
    target 3
    weight 1.0
  ]
  edge [
    source 2
    target 4
    weight 1.0
  ]
  edge [
    source 2
    target 5
    weight 1.0
  ]
  edge [
    source 3
    target 4
    weight 1.0
  ]
  edge [
    source 3
    target 5
    weight 1.0
  ]
  edge [
    source 4
    target 5
    weight 1.0
  ]
  edge [
    source 5
    target 6
    weight 0.5
    kind "bridge"
  ]
  edge [
    source 6
    target 7
    weight 1.0
  ]
  edge [
    source 6
    target 8
    weight 1.0
  ]
  edge [
    source 6
    target 9
    weight 1.0
  ]
  edge [
    source 6
    target 10
    weight 1.0
  ]
  edge [
    source 6
    target 11
    weight 1.0
  ]
  edge [
    source 7
    target 8
    weight 1.0
  ]
  edge [
    source 7
    target 9
    weight 1.0
  ]
  edge [
    source 7
    target 10
    weight 1.0
  ]
  edge [
    source 7
    target 11
    weight 1.0
  ]
  edge [
    source 8
    target 9
    weight 1.0
  ]
  edge [
    source 8
    target 10
    weight 1.0
  ]
  edge [
    source 8
    target 11
    weight 1.0
  ]
  edge [
    source 9
    target 10
    weight 1.0
  ]
  edge [
    source 9
    target 11
    weight 1.0
  ]
  edge [
    source 10
    target 11
    weight 1.0
  ]
]
