# A geared, branched line: two steam turbines drive one propeller through two stages.
# Inertias, stiffnesses and ratios: Gunter and Chen's example, as OpenTorsion 0.3.2
# gives it. Its first natural frequencies are 177.7, 220.2 and 1282.6 per minute.
# Assumed, to show a forced response: speed, power, blades, harmonics and loss factors.
# It has the data for no criterion, so `check --design` judges nothing and does not pass.
format: 1
name: Geared marine turbines
speed: 85 rpm                      # of the first mass, here the propeller
units: {inertia: kg*m^2, stiffness: N*m/rad}

shaft_line:
  speed_range: [15 rpm, 90 rpm]
  masses:                          # real values, each at its own speed
    - {name: propeller, inertia: 277252.92}
    - {name: bull gear, inertia: 93321.48}
    - {name: LP pinion 2, inertia: 0}
    - {name: LP gear, inertia: 1449.5334}
    - {name: LP pinion 1, inertia: 0}
    - {name: LP turbine, inertia: 1704.8682, drives: true}
    - {name: HP pinion 2, inertia: 0}
    - {name: HP gear, inertia: 3076.4454}
    - {name: HP pinion 1, inertia: 0}
    - {name: HP turbine, inertia: 29.510376, drives: true}
  shafts:
    - {name: main shaft, from: bull gear, to: propeller, stiffness: 93321480,
       loss_factor: 0.01}
    - {name: LP quill, from: LP gear, to: LP pinion 2, stiffness: 23041141.2,
       loss_factor: 0.02}
    - {name: LP shaft, from: LP turbine, to: LP pinion 1, stiffness: 3447019.8,
       loss_factor: 0.02}
    - {name: HP quill, from: HP gear, to: HP pinion 2, stiffness: 2730726.6,
       loss_factor: 0.02}
    - {name: HP shaft, from: HP turbine, to: HP pinion 1, stiffness: 1611094.8,
       loss_factor: 0.02}
  gears:                           # ratio = speed of `from` / speed of `to`
    - {name: LP second, from: LP pinion 2, to: bull gear, ratio: 9.4094}
    - {name: LP first, from: LP pinion 1, to: LP gear, ratio: 40.0424:9.4094}
    - {name: HP second, from: HP pinion 2, to: bull gear, ratio: 9.4094}
    - {name: HP first, from: HP pinion 1, to: HP gear, ratio: 78.2365:9.4094}
  propeller:
    at: propeller
    blades: 5
    power: 22 MW
    damping: dorey
    harmonics: [8 %, 2 %]
