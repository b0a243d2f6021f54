"""These modules build the shaft line from the `shaft_line` section.

First `from_file` and `from_crankshaft` supply the masses and shafts that are not typed out. Then
`shaft_line` builds and checks the whole: its `tree` of masses, its `links`, its `loads`, its
`events` and, if it has bearings, its `shafting`.
"""
