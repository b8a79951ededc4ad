data: tables.xlsx             # one workbook, or a folder of CSV files; relative to this file
# title: Autumn 2027/28       # shown on all that is published; or else the folder's name
# encoding: cp1250            # of CSV files, if Urnik asks for it
# language: sl                # of the published page and the lecturers' form
# like: last-year.csv         # an earlier timetable to stay close to; see the weight moves

calendar:
  days: [Mon, Tue, Wed, Thu, Fri]     # any names, in any language
  start: "08:00"
  slots_per_day: 10
  slot_minutes: 60
  morning: "08:00-12:00"      # these three are optional
  afternoon: "14:00-18:00"
  lunch: "11:00-14:00"
  # periods: ["08:15-09:45", "10:00-11:30"]   # bell times, in place of start, slots_per_day and slot_minutes
  # closed: "Wed 13:00-14:00" # nobody is taught then
  # weeks: 2                  # before the pattern repeats; a meeting may then have weeks, like odd

rules:                        # a rule left out sets no limit
  lecturer_max_slots: 8       # taught slots a day
  # lecturer_max_lecture_slots: 6
  # lecturer_max_tutorial_slots: 8
  lecturer_window: {at_most: 6, in_any: 7}    # so that a long day has a break
  group_max_slots: 8          # a longer day costs `overload`
  travel_slots: 1             # free slots that a lecturer needs between locations
  # one_location: false       # lets groups change location within a day

# types: {lecture: [P], tutorial: [V, Lab]}   # your own words that those two limits count

weights:                      # whole numbers; 0 switches a cost off
  room_cost: 1                # times the room's cost, for each taught slot
  split_day: 2                # a lecturer teaches both in the morning and in the afternoon
  afternoon: 4                # an afternoon group's block starts outside the afternoon
  friday_afternoon: 2         # each slot in Friday's afternoon
  overload: 5                 # a group's day is longer than group_max_slots
  preference: 1               # times the penalties in the preferences table
  gaps: 1                     # each idle slot in a group's day, one lunch slot aside
  lunch: 2                    # a group has no free slot during lunch
  rules: 1                    # times the penalties in the rules table

solver:
  time_limit: 60              # seconds; a run ends sooner once its timetable is proven best
  seed: 0

# To keep your own names for sheets and columns, map them to Urnik's.
# read:
#   tables: {Halls: rooms, Budget: ignore}
#   columns: {rooms: {Places: capacity}}

# With a term, Urnik also writes calendars that phones can subscribe to.
# term:
#   first_day: 2027-02-22
#   last_day: 2027-06-04
#   timezone: Europe/Ljubljana
#   holidays: [2027-04-27, 2027-03-29 to 2027-04-02]
#   follows: {2027-04-28: Tue}                # that date is taught as a Tuesday
#   weekdays: [Mon, Tue, Wed, Thu, Fri]       # needed only if the day names are not English
