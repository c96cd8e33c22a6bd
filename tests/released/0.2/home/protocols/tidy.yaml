format: 1
name: tidy
source: van Loh 2024, sections 3.3 and 3.4
montage: double-banana
band:
- 0.5
- 25.0
rate: 100
window: 10.0
slow_low_pass: 4.0
cleaning:
- eyes
metrics:
- lzc
