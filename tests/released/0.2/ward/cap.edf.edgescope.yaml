format: 2
channels:
  '33':
    label: X1
    kind: iEEG
    unit: mV
positions: GSN-HydroCel-32
