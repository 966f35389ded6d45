# Twenty-five sensors in a meadow, each with an address to run as a process of its own, and four animals.
range: 45
radio: 70
sensors:
  a1: {at: [4, -1], address: "127.0.0.1:27000"}
  b1: {at: [30, 5], address: "127.0.0.1:27001"}
  c1: {at: [63, -5], address: "127.0.0.1:27002"}
  d1: {at: [92, -2], address: "127.0.0.1:27003"}
  e1: {at: [125, -5], address: "127.0.0.1:27004"}
  a2: {at: [-3, 26], address: "127.0.0.1:27005"}
  b2: {at: [30, 32], address: "127.0.0.1:27006"}
  c2: {at: [58, 31], address: "127.0.0.1:27007"}
  d2: {at: [93, 26], address: "127.0.0.1:27008"}
  e2: {at: [124, 28], address: "127.0.0.1:27009"}
  a3: {at: [-5, 58], address: "127.0.0.1:27010"}
  b3: {at: [31, 59], address: "127.0.0.1:27011"}
  c3: {at: [57, 61], address: "127.0.0.1:27012"}
  d3: {at: [87, 56], address: "127.0.0.1:27013"}
  e3: {at: [117, 64], address: "127.0.0.1:27014"}
  a4: {at: [4, 92], address: "127.0.0.1:27015"}
  b4: {at: [27, 87], address: "127.0.0.1:27016"}
  c4: {at: [55, 85], address: "127.0.0.1:27017"}
  d4: {at: [88, 88], address: "127.0.0.1:27018"}
  e4: {at: [117, 87], address: "127.0.0.1:27019"}
  a5: {at: [-1, 120], address: "127.0.0.1:27020"}
  b5: {at: [28, 123], address: "127.0.0.1:27021"}
  c5: {at: [65, 125], address: "127.0.0.1:27022"}
  d5: {at: [88, 117], address: "127.0.0.1:27023"}
  e5: {at: [118, 121], address: "127.0.0.1:27024"}
targets:
  deer: {at: [28, 30], velocity: [1, 0.5]}
  fox: {at: [90, 28], velocity: [-0.5, 1]}
  hare: {at: [88, 92], velocity: [-1.5, 0]}
  boar: {at: [30, 88], velocity: [0, -0.5]}
