# Twelve sensors round a yard, three things that cross it, and a sensor that fails at the third step.
range: 17
radio: 23
sensors:
  gate: {at: [0, 0], range: 22}
  shed: {at: [14, 2]}
  pump: {at: [28, 0]}
  silo: {at: [42, 3]}
  oak: {at: [2, 13]}
  well: {at: [15, 15], fails: 3}
  mast: {at: [29, 13]}
  barn: {at: [41, 16]}
  pond: {at: [0, 27]}
  hive: {at: [13, 28]}
  kiln: {at: [27, 27]}
  lane: {at: [43, 29]}
links:
  - [gate, mast]
targets:
  tractor: {at: [6, 6], velocity: [4, 0.5]}
  goat: {path: [[8, 22], [11, 21], [12, 23], [9, 20]]}
  drone: {at: [36, 22], velocity: [-1, -3]}
