calendar: {days: [Mon, Tue, Wed], slots_per_day: 6, weeks: 2}
solver: {search: false, workers: 1}
term:
  first_day: 2027-10-04
  last_day: 2027-12-08
  timezone: Europe/Ljubljana
  holidays: [2027-11-01]
  follows: {2027-11-03: Mon}
