# A 1.0 litre petrol three. Its forces cancel, but it rocks end to end.
# Illustrative: the values are typical of the kind, and describe no real engine.
format: 1
name: Inline three
speed: 6000 rpm

engine:
  cycle: four-stroke
  bore: 72 mm
  stroke: 82 mm
  compression_ratio: 11
  piston: {mass: 0.26 kg}          # with rings and pin
  rod:
    length: 137 mm                 # between the eyes
    mass: 0.42 kg
    cg_from_big_end: 37 mm
    inertia: 12.5 kg*cm^2          # about the centre of gravity
    section: {shape: i-beam, height: 19 mm, width: 12 mm, web: 3.5 mm, flange: 3.5 mm}
    material: {youngs_modulus: 206 GPa, elastic_limit: 750 MPa, density: 7850 kg/m^3}
  crank: {mass: 1.1 kg, cg_radius: 26 mm}  # each throw's pin and webs
  counterweight: {balance_factor: 50 %}
  layout:
    type: inline
    cylinders: 3
    pitch: 80 mm
  firing_order: 1-3-2
  pressure: {model: rated, bmep: 10.5 bar, peak: 72 bar, ignition: spark}
  flywheel: {inertia: 0.11 kg*m^2}  # all that turns with the crankshaft
  bearings:
    main: {diameter: 44 mm, width: 17 mm, clearance: 30 um, roughness: 0.2 um, shell: aluminium-tin}
    big_end: {diameter: 40 mm, width: 16 mm, clearance: 32 um, roughness: 0.2 um,
              shell: aluminium-tin}
    small_end: {diameter: 18 mm, width: 18 mm}
  oil: {grade: SAE 5W-40, temperature: 100 degC, supply_pressure: 4 bar}
  speed_range: [1200 rpm, 6300 rpm]  # under load

duty: {start: 0.6 s}               # from rest to idle

mounting:                          # for `mounts`: the engine with its gearbox, on three mounts
  mass: 125 kg
  cg: [85 mm, 10 mm, 190 mm]       # x is up the bores, and z runs back from throw 1
  inertia: [6.5 kg*m^2, 8 kg*m^2, 3.6 kg*m^2]  # about x, y and z
  mounts:
    - {name: left, at: [30 mm, -210 mm, 40 mm], tilt: 30 deg, <<: &rubber {loss_factor: 0.2,
       stiffness: [110 N/mm, 40 N/mm, 60 N/mm],
       max_load: 1.5 kN, max_peak_load: 3 kN, max_deflection: 12 mm}}
    - {name: right, at: [30 mm, 210 mm, 40 mm], tilt: -30 deg, <<: *rubber}
    - {name: rear, at: [-40 mm, 0 mm, 520 mm], <<: *rubber}
  points:
    - {name: head, at: [340 mm, 0 mm, 80 mm]}
  running_range: [850 rpm, 6300 rpm]  # from idle
  max_velocity: 100 mm/s           # RMS
