name: Double banana
order: 1
chains:
  - [Fp1-F7, F7-T7, T7-P7, P7-O1]
  - [Fp2-F8, F8-T8, T8-P8, P8-O2]
  - [Fp1-F3, F3-C3, C3-P3, P3-O1]
  - [Fp2-F4, F4-C4, C4-P4, P4-O2]
  - [Fz-Cz, Cz-Pz]
