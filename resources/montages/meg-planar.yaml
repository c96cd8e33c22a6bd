name: MEG, planar gradiometers
order: 8
unit: fT/cm
chains: []
