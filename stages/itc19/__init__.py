"""The problem of the International Timetabling Competition 2019, as a model of its own."""
