// What each cost term is called.

/** @type {Readonly<Record<string, string>>} */
export const TERMS = {
  room_cost: "Paid rooms",
  split_day: "Lecturers' split days",
  afternoon: "Afternoon groups taught early",
  friday_afternoon: "Friday afternoon",
  overload: "Overloaded days",
  preference: "Lecturers' dislikes",
  gaps: "Gaps",
  lunch: "No lunch break",
  missing_seats: "Missing seats",
  few_days: "Too few days",
  isolated: "Isolated slots",
  room_changes: "Room changes",
  rules: "Wishes in the rules table",
  student_clashes: "Clashes for enrolled students",
  moves: "Moves from the earlier timetable",
};
