"""This package builds engines, shaft lines, mountings and ships from the validated sections.

The builders check the keys against each other. They add what is wrong to a `Findings` instead of
raising it, so that all the errors of a file are reported at once.
"""
