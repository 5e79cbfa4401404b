# Repeated labels, a parallel edge, a self-loop and a node with no coordinates.
Creator "an editor"
graph [
  label "Zoo"
  node [ id 0 label "&#201;vora" Latitude 38.57 Longitude -7.91 ]
  node [ id 1 label "Beja" Latitude 38.02 Longitude -7.86 ]
  node [ id 2 label "Beja" ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 0 length_km 90 ]
  edge [ source 1 target 1 ]
  edge [ source 1 target 2 note "a ] in quotes" ]
]
