# One request that uses most of what RMSA offers:
#   lightplan rmsa --request examples/request.yaml
network:
  name: Four sites
  nodes: [{id: A}, {id: B}, {id: C}, {id: D}]
  links:
    - {id: AB, a: A, b: B, lengthKm: 300, srlgs: [duct]}
    - {id: AC, a: A, b: C, lengthKm: 450, srlgs: [duct]}
    - {id: BC, a: B, b: C, lengthKm: 400, slots: 24} # an older line system
    - {id: CD, a: C, b: D, lengthKm: 350, reserved: [{firstSlot: 0, slotCount: 4}]} # leased out
    - {id: DA, a: D, b: A, lengthKm: 500}
modulations:
  - {name: QPSK, bitsPerHz: 2, reachKm: 2000}
  - {name: 16QAM, bitsPerHz: 4, reachKm: 500}
spectrum: {slots: 48, slotWidthGhz: 12.5, guardSlots: 1}
existingLightpaths:
  - {demandId: legacy, nodes: [A, B], links: [AB], firstSlot: 2, slotCount: 4, gbps: 100, bidirectional: true}
demands:
  - {id: core, source: A, destination: C, gbps: 200, bidirectional: true, protection: PROTECTION_SRLG_DISJOINT, priority: 1}
  - {id: trading, source: B, destination: D, gbps: 100, rules: {maxLatencyMs: 4, avoidNodes: [A]}}
  - {id: bulk, source: D, destination: B, gbps: 400, partial: true}
  - {id: alien, source: C, destination: B, slots: 4}
objective: RMSA_OBJECTIVE_MIN_SPECTRUM
limits: {timeLimit: 5s, seed: 1}
