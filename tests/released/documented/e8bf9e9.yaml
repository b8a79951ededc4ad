# The names that the docs of release e8bf9e9 show, by place.
# A dot leads into an object, or into each object of a list.

summary.json:
  status cost costs costs.room_cost costs.split_day costs.afternoon costs.friday_afternoon
  costs.overload costs.preference costs.gaps costs.lunch costs.missing_seats costs.few_days
  costs.isolated costs.room_changes costs.rules costs.student_clashes bound seconds
  first_valid_seconds cuts moved fewest_moves_proven changes hardest interrupted format fingerprint
  stages stages.seconds stages.cost stages.found stages.proved history history.seconds history.cost
  history.bound unplaced unplaced.meeting unplaced.length unplaced.reason conflict conflict.rule
  conflict.ids conflict.text conflict.way_out conflict.conflict conflict.minimal findings
  findings.rule findings.ids findings.text findings.fatal measures taught fet_total breaches
  breaches.rule breaches.place breaches.text breaches.breaches breaches.cost breaches.for warnings
  warnings.rule warnings.ids warnings.text

check --json:
  cost costs costs.room_cost costs.split_day costs.afternoon costs.friday_afternoon costs.overload
  costs.preference costs.gaps costs.lunch costs.missing_seats costs.few_days costs.isolated
  costs.room_changes costs.rules costs.student_clashes broken broken.rule broken.ids broken.text
  warnings warnings.rule warnings.ids warnings.text measures breaches

study.json:
  formulations formulations.variables formulations.rows formulations.stopped_by growth no_search
  verdicts ladder ladder.meetings ladder.first_valid_seconds ladder.proof_seconds ladder.cost
  ladder.bound

config:
  data encoding calendar.days calendar.slots_per_day calendar.start calendar.slot_minutes
  calendar.morning calendar.afternoon calendar.lunch calendar.periods calendar.closed calendar.weeks
  rules.lecturer_max_slots rules.lecturer_max_lecture_slots rules.lecturer_max_tutorial_slots
  rules.lecturer_window rules.lecturer_window.at_most rules.lecturer_window.in_any
  rules.group_max_slots rules.travel_slots rules.one_location rules.blank_is_a_location
  solver.time_limit solver.seed solver.workers solver.search solver.steps term.first_day
  term.last_day term.timezone term.holidays term.weekdays term.follows weights.room_cost
  weights.split_day weights.afternoon weights.friday_afternoon weights.overload weights.preference
  weights.gaps weights.lunch weights.missing_seats weights.few_days weights.isolated
  weights.room_changes weights.rules weights.student_clashes read.tables read.columns read.rows
  read.accept

table rooms:
  id location features unavailable capacity cost made_of available availability

table lecturers:
  id name unavailable priority commuter max_slots available availability

table groups:
  id size programme unavailable priority afternoon one_part_of_day max_slots available availability

table meetings:
  id course lecturers groups unavailable priority blocks type size location features rooms sections
  same_day min_days tags weeks no_room available availability

table preferences:
  when penalty lecturer group room

table reservations:
  when name room lecturers groups weeks

table fixed:
  meeting day start end room

table forbidden:
  meeting when room

table rules:
  rule meetings lecturers groups tag value when rooms penalty

table enrolments:
  student meeting

timetable.csv:
  meeting day start end room course type lecturers groups weeks event

changes.csv:
  change lecturers groups from_date

files:
  timetable.csv timetable.sol partial.csv changes.csv summary.json previous/001/ timetable.html
  timetable.xlsx calendars/rooms/ calendars/groups/ calendars/lecturers/ study.html study.csv
  study.json config.yaml tables.xlsx activities.xml timetable.fet best-so-far.csv timetable.new.csv
  calendars/events.json draft.json pins.csv published.csv

urnik init:
  --csv

urnik check:
  --timetable --json --strict

urnik run:
  --out --time-limit --no-report --students --seed --workers --no-search --steps --strict

urnik rooms:
  --timetable --free --out --time-limit --no-report --students --from --strict

urnik repair:
  --timetable --out --time-limit --no-report --students --from --strict

urnik report:
  --timetable --out --students --from --strict

urnik study:
  --time-limit --objective --no-hard-first --formulations --memory-limit --export --strict

urnik edit:
  --timetable --out --from --port --no-browser --strict

urnik import:
  --csv --columns --days --encoding
