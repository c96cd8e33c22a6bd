format: 2
recordings: stays
join: true
hours: [12 ± 1, 22-26]
clean_minutes: 0.5
pool_montages: true
protocol: quick
labels: [artifact-free, seizure]
family: 4
planned:
  - {metrics: lzc, between: channels, compare: [Fp1-F7, P3-O1]}
output: results
