# A synthetic faculty of the size of the thesis's, made by data/generate.py.
data: ../data/faculty
calendar:
  days: [Mon, Tue, Wed, Thu, Fri]
  start: "08:00"
  slots_per_day: 13
  morning: "08:00-12:00"
  afternoon: "15:00-21:00"
  lunch: "11:00-15:00"
rules:
  lecturer_max_slots: 8
  lecturer_max_lecture_slots: 6
  lecturer_window: {at_most: 6, in_any: 7}
  group_max_slots: 9
  travel_slots: 1
solver: {time_limit: 60}
