format: 1
name: van-loh
source: van Loh 2024, sections 3.3 and 3.4
montage: double-banana
band: [0.5, 25]  # Hz
rate: 100  # Hz
window: 10  # seconds
slow_low_pass: 4  # Hz, applied again before K
metrics: [lzc, k, lle, mse, pe, mspe, hurst, fd_higuchi, fd_katz]
