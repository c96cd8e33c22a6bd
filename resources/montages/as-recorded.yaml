name: As recorded
order: 9
chains: []
