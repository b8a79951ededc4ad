"""A new study plan, laid over a project.

`names` finds the project's own courses, people and groups in the plan, `pairs` its meetings, and
`lengths` its slots. `differences` says what would change, and `cells` writes that into the tables.
"""
