# A small synthetic department, written to be read.
data: ../data/department
calendar:
  days: [Mon, Tue, Wed, Thu, Fri]
  start: "08:00"
  slots_per_day: 11
  morning: "08:00-12:00"
  afternoon: "15:00-19:00"
  lunch: "11:00-14:00"
rules:
  lecturer_max_slots: 6
  group_max_slots: 7
  travel_slots: 1
solver: {time_limit: 20}
term: {first_day: 2027-02-22, last_day: 2027-06-04, timezone: Europe/Ljubljana, holidays: [2027-04-27]}
