# Words that identify nobody. An export without identity keeps a recording's own note only
# if all its words are here, and never takes these words in a header or file name for a name.
words: >
  a abnormal absence acq activity after alpha and annotation annotations arousal artefact
  artifact asleep at atonic awake background bad baseline bdf before begin begins beta bilateral
  blink blinks boundary break burst bursts by calibration central change channel chewing clinical
  clonic close closed comment control copy cough data delta demo discharge discharges drowsy ec
  ecg edf edge edgescope eeg ekg electrode emg end ends eo eog epoch event events export eye eyes
  female fif file first flash focal for free from frontal gap generalised generalized hv
  hyperventilation hz ictal impedance in input interictal is left lights long male mark marker
  marks min montage move movement muscle myoclonic name new no noise normal not note notes
  occipital of off offset on onset open opened optic original other parietal patient pause
  periodic photic pop post postictal raw rec record recording ref rem response rest resume rhythm
  rhythmic right run s sample sec second segment seizure seizures ses session sharp short signal
  simulated sleep slow slowing source spike spikes spindle stage standard start startdate starts
  stim stimulation stimulus stop sub subject suppression sync syncstatus sz talking target task
  temporal test the theta time to tonic total trial trigger type unknown vertex video wake wave
  waves with x
