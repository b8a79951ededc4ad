# The names that the docs of release 331e867 show, by place.
# A dot leads into an object, or into each object of a list.

summary.json:
  status cost costs costs.room_cost costs.split_day costs.afternoon costs.friday_afternoon
  costs.overload costs.preference costs.gaps costs.lunch costs.missing_seats costs.few_days
  costs.isolated costs.room_changes costs.rules costs.student_clashes costs.moves bound seconds
  first_valid_seconds cuts moved fewest_moves_proven changes hardest interrupted format fingerprint
  stages stages.seconds stages.cost stages.found stages.proved history history.seconds history.cost
  history.bound unplaced unplaced.meeting unplaced.length unplaced.reason conflict conflict.rule
  conflict.ids conflict.text conflict.way_out conflict.conflict conflict.minimal findings
  findings.rule findings.ids findings.text findings.fatal measures fet_total breaches breaches.rule
  breaches.place breaches.text breaches.breaches breaches.cost breaches.for warnings warnings.rule
  warnings.ids warnings.text steps_per_second published students_changed clashes clashes.rule
  clashes.ids clashes.text clashes.date rescheduled rescheduled.proven

check --json:
  cost costs costs.room_cost costs.split_day costs.afternoon costs.friday_afternoon costs.overload
  costs.preference costs.gaps costs.lunch costs.missing_seats costs.few_days costs.isolated
  costs.room_changes costs.rules costs.student_clashes costs.moves broken broken.rule broken.ids
  broken.text warnings warnings.rule warnings.ids warnings.text measures breaches clashes
  clashes.rule clashes.ids clashes.text clashes.date

study.json:
  formulations formulations.variables formulations.rows formulations.stopped_by growth no_search
  verdicts ladder ladder.meetings ladder.first_valid_seconds ladder.proof_seconds ladder.cost
  ladder.bound ladder.rooms ladder.days

summary.json of ITC-2019:
  broken costs costs.time costs.room costs.distribution costs.student

compare --json:
  first first.valid first.cost first.costs first.measures second second.valid second.cost
  second.costs second.measures changes better worse

advice.json:
  advice advice.rule advice.ids advice.text advice.saving advice.cost advice.timetable advice.moves
  without without.rule without.ids without.text without.saving without.cost without.timetable
  without.moves given_cost tried candidates seconds warnings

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
  weights.room_changes weights.rules weights.student_clashes weights.moves read.tables read.columns
  read.rows read.accept language like

table rooms:
  id location features unavailable capacity cost made_of available availability

table lecturers:
  id name unavailable priority commuter max_slots available availability

table groups:
  id size programme unavailable priority afternoon one_part_of_day max_slots available availability

table meetings:
  id course lecturers groups unavailable priority blocks type size location features rooms sections
  same_day min_days tags weeks no_room available availability limit sections_with

table preferences:
  when penalty lecturer group room meeting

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

table students:
  id name group

table bookings:
  name dates time rooms lecturers groups

table exceptions:
  meeting date start cancelled new_date new_start new_room new_lecturers note

timetable.csv:
  meeting day start end room course type lecturers groups weeks event

changes.csv:
  change lecturers groups from_date course students old_date new_date from_lecturers to_lecturers
  from_groups to_groups from_weeks to_weeks from_course to_course from_type to_type

lessons.csv:
  date start end meeting room lecturers groups state

sections.csv:
  student section name link clashes

files:
  timetable.csv timetable.sol partial.csv changes.csv summary.json previous/001/ timetable.html
  timetable.xlsx calendars/rooms/ calendars/groups/ calendars/lecturers/ study.html study.csv
  study.json config.yaml tables.xlsx activities.xml timetable.fet best-so-far.csv timetable.new.csv
  calendars/events.json draft.json pins.csv published.csv lessons.csv exceptions.csv sections.csv
  class-lists.csv compare.html advice.json advice/ answers.yaml solution.xml invalid-solution.xml
  best-so-far.xml

the app's folder:
  versions/001/timetable.csv out/draft.json public/ backups/ .urnik/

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
  --csv --columns --days --encoding --answer --answers

urnik app:
  --port --no-browser

urnik section:
  --timetable --strict --out --time-limit --no-report --students

urnik reschedule:
  --timetable --from --out --time-limit --strict

urnik advise:
  --timetable --time-limit --strict

urnik compare:
  --out --json --strict
