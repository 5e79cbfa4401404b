name: NSFNET growth
sweep:
  base:
    rmsa:
      network: {builtin: nsfnet}
      allPairs: {gbps: 100}
      spectrum: {slots: 384}
      limits: {timeLimit: 2s}
  trafficScales: [1, 2, 4]
