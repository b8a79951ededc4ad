"""Publishing a timetable: a web page, a workbook and calendars."""
