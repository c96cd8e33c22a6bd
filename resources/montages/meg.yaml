name: MEG
order: 7
unit: fT
chains: []
