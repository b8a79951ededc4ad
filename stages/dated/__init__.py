"""The term, date by date. Nothing here bears on the weekly timetable's validity, cost or bound."""
