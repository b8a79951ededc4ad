# The synthetic department in a real term: bell times, labs that take turns, an online class, a joined room, and rules.
data: ../data/department-term
calendar:
  days: [Mon, Tue, Wed, Thu, Fri]
  periods: ["08:15-09:00", "09:15-10:00", "10:15-11:00", "11:15-12:00", "12:15-13:00", "13:15-14:00", "14:15-15:00", "15:15-16:00", "16:15-17:00"]
  closed: Fri 15:00-17:00
  weeks: 14
  afternoon: "14:00-17:00"
  lunch: "11:00-14:00"
rules: {lecturer_max_slots: 6, group_max_slots: 7, travel_slots: 1}
solver: {time_limit: 20}
term:
  first_day: 2027-02-22
  last_day: 2027-06-04
  timezone: Europe/Ljubljana
  holidays: [2027-03-29 to 2027-04-02, 2027-04-27]
  follows: {2027-04-28: Tue}
