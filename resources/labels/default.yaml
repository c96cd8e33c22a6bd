format: 1
name: Default
labels:
  - {id: artifact-free, name: Artifact-free, colour: "#2b8a3e", key: 1}
  - {id: seizure, name: Seizure, colour: "#d9480f", key: 2}
  - {id: artifact, name: Artifact, colour: "#6b7280", key: 3}
  - {id: seizure/focal, name: Focal seizure, colour: "#c2255c", key: 4}
  - {id: seizure/generalised, name: Generalised seizure, colour: "#9c36b5", key: 5}
  - {id: seizure/absence, name: Absence seizure, colour: "#a16207", key: 6}
  - {id: spike, name: Spike or sharp wave, colour: "#0b7285", key: 7}
  - {id: burst-suppression, name: Burst suppression, colour: "#5f3dc4", key: 8}
  - {id: other, name: Other, colour: "#7c5e48", key: 9}
