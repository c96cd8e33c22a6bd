# A simulated cohort: no person was recorded, and its effects were planted.
format: 1
recordings: simulated
participants: simulated/participants.csv
protocol: [van-loh, cri]
labels: [artifact-free, seizure]
output: results
models:
  forest: {test_sites: [C], label: artifact-free}
  ridge: {target: pci}
  threshold: {metric: lzc, pilot: [A, B], label: artifact-free}
