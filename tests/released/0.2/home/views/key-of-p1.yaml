format: 1
page_start: 149.0
page_length: 15.0
window_start: 150.0
display:
  montage: double-banana
  sensitivity: 20
  fit_rows: false
  timebase: 15 s/page
  low: 1.0
  high: 70.0
  notch: 0.0
  positive_up: false
  clock_time: true
  since_event: true
  other_channels: false
  as_analysed: false
  before_cleaning: false
  map_scale: fixed
