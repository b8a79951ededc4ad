"""A sheet as one or more grids.

`outline` says which rows and columns hold labels, `frame` finds them wherever they come again and
gives each cell its labels, `stacks` gathers the cells of each class, and `records` makes a table
of their `entries`.
"""
