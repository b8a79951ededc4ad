# One synthetic morning, on which counting the rooms is not enough. See docs/methods/rounds.md.
data: ../data/rounds
calendar:
  days: [Mon]
  start: "08:00"
  slots_per_day: 4
solver: {search: false}
