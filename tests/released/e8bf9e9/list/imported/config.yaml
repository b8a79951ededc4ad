# Imported from list.csv.
# Columns: Course is course, Type is type, Lecturer is lecturers, Group is groups, Day is day, Time is time, Room is room, Weeks is weeks.
# 3 rows make 3 blocks of 3 meetings.
# The week is Mon and Tue, in 3 slots from 09:00 to 12:00.
# With no sizes, a room is taken to hold as many groups as it ever had.
# A room is taken to suit only the types of class that it had. See its features.
# Nobody's availability is known. The rules ask for few days, few gaps and no short days.
data: tables.xlsx
calendar:
  days: ["Mon", "Tue"]
  periods: ["09:00-10:00", "10:00-11:00", "11:00-12:00"]
  weeks: 2
