"""Reading a file by one class that a user has pointed at.

`addresses` finds the cells, `learning` makes a `pattern` of how they lie to each other, and
`striking` takes out what the user has said to be no class.
"""
