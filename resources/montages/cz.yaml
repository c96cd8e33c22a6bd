name: Cz reference
order: 4
reference: Cz
chains:
  - [F7, T7, P7]
  - [F8, T8, P8]
  - [Fp1, F3, C3, P3, O1]
  - [Fp2, F4, C4, P4, O2]
  - [Fz, Cz, Pz]
