# A synthetic department in which Urnik chooses the assistants, the weeks, and each student's sections.
data: ../data/department-choices
calendar:
  days: [Mon, Tue, Wed, Thu, Fri]
  start: "08:00"
  slots_per_day: 8
  weeks: 2
solver: {time_limit: 20}
term: {first_day: 2027-02-22, last_day: 2027-06-04, timezone: Europe/Ljubljana}
