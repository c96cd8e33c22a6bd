format: 1
seen:
- - 0.0
  - 40.0
