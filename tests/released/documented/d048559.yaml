# The names that the docs of release d048559 show, by place.
# A dot leads into an object, or into each object of a list.

summary.json:
  status cost costs costs.room_cost costs.split_day costs.afternoon costs.friday_afternoon
  costs.overload costs.preference costs.gaps costs.lunch costs.missing_seats costs.few_days
  costs.isolated costs.room_changes bound seconds first_valid_seconds cuts moved fewest_moves_proven
  changes hardest interrupted format fingerprint stages stages.seconds stages.cost stages.found
  stages.proved history history.seconds history.cost history.bound unplaced unplaced.meeting
  unplaced.length unplaced.reason conflict conflict.rule conflict.ids conflict.text conflict.way_out
  conflict.conflict conflict.minimal findings findings.rule findings.ids findings.text
  findings.fatal

check --json:
  cost costs costs.room_cost costs.split_day costs.afternoon costs.friday_afternoon costs.overload
  costs.preference costs.gaps costs.lunch costs.missing_seats costs.few_days costs.isolated
  costs.room_changes broken broken.rule broken.ids broken.text warnings warnings.rule warnings.ids
  warnings.text

study.json:
  formulations formulations.variables formulations.rows formulations.stopped_by growth

config:
  data encoding calendar.days calendar.slots_per_day calendar.start calendar.slot_minutes
  calendar.morning calendar.afternoon calendar.lunch rules.lecturer_max_slots
  rules.lecturer_max_lecture_slots rules.lecturer_max_tutorial_slots rules.lecturer_window
  rules.lecturer_window.at_most rules.lecturer_window.in_any rules.group_max_slots
  rules.travel_slots solver.time_limit solver.seed solver.workers solver.search solver.steps
  term.first_day term.last_day term.timezone term.holidays term.weekdays weights.room_cost
  weights.split_day weights.afternoon weights.friday_afternoon weights.overload weights.preference
  weights.gaps weights.lunch weights.missing_seats weights.few_days weights.isolated
  weights.room_changes

table rooms:
  id location features unavailable capacity cost

table lecturers:
  id name unavailable priority commuter max_slots

table groups:
  id size programme unavailable priority afternoon one_part_of_day max_slots

table meetings:
  id course lecturers groups unavailable priority blocks type size location features rooms sections
  same_day min_days

table preferences:
  when penalty lecturer group room

table reservations:
  when name room lecturers groups

table fixed:
  meeting day start end room

table forbidden:
  meeting when room

timetable.csv:
  meeting day start end room course type lecturers groups

changes.csv:
  change lecturers groups

files:
  timetable.csv timetable.sol partial.csv changes.csv summary.json previous/001/ timetable.html
  timetable.xlsx calendars/rooms/ calendars/groups/ calendars/lecturers/ study.html study.csv
  study.json config.yaml tables.xlsx

urnik init:
  --csv

urnik check:
  --timetable --json

urnik run:
  --out --time-limit --no-report --students --seed --workers --no-search --steps

urnik rooms:
  --timetable --free --out --time-limit --no-report --students

urnik repair:
  --timetable --out --time-limit --no-report --students

urnik report:
  --timetable --out --students

urnik study:
  --time-limit --objective --no-hard-first --formulations --memory-limit --export
