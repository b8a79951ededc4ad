"""Files and runs of the International Timetabling Competition 2019."""
