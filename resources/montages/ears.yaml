name: Ear reference
order: 5
chains:
  - [F7-A1, T7-A1, P7-A1]
  - [F8-A2, T8-A2, P8-A2]
  - [Fp1-A1, F3-A1, C3-A1, P3-A1, O1-A1]
  - [Fp2-A2, F4-A2, C4-A2, P4-A2, O2-A2]
  - [Fz-A1, Cz-A1, Pz-A1]
