format: 1
seen:
- - 0.0
  - 20.0
