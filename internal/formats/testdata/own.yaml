network:
  name: own
  nodes: [{id: NO}, {id: 007}, {id: Évora}]
  links:
    - {id: 1, a: NO, b: 007, length_km: 80, oneWay: true}
    - {id: 2, a: 007, b: NO, lengthKm: 80, oneWay: true}
    - {id: 3, a: 007, b: Évora, slots: 96, reserved: [{firstSlot: 4, slotCount: 2}]}
demands:
  - {id: x, source: NO, destination: Évora, gbps: 100, protection: PROTECTION_NODE_DISJOINT, rules: {maxHops: 3}}
