"""Everything around the computation: the command line, files, the run loop, reports and the
study.
"""
