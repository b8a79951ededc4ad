calendar: {days: [Mon, Tue, Wed], periods: ["08:15-09:45", "10:00-11:30", "12:15-13:45"], weeks: 2}
term:
  first_day: 2027-03-01
  last_day: 2027-04-28
  timezone: Europe/Ljubljana
  holidays: [2027-03-29]
  follows: {2027-03-17: Mon}
