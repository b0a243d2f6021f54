# A 2.0 litre petrol four with a flat crank and five main bearings.
# Illustrative: the values are typical of the kind, and describe no real engine.
format: 1
name: Inline four
speed: 6000 rpm

engine:
  cycle: four-stroke
  bore: 86 mm
  stroke: 86 mm
  compression_ratio: 10.5
  piston: {mass: 0.42 kg}          # with rings and pin
  rod:
    length: 145 mm                 # between the eyes
    mass: 0.58 kg
    cg_from_big_end: 40 mm
    inertia: 19 kg*cm^2            # about the centre of gravity
    section: {shape: i-beam, height: 22 mm, width: 14 mm, web: 4 mm, flange: 4 mm}
    material: {youngs_modulus: 206 GPa, elastic_limit: 750 MPa, density: 7850 kg/m^3}
  crank: {mass: 1.5 kg, cg_radius: 28 mm}  # each throw's pin and webs
  counterweight: {mass: 1.7 kg, radius: 38 mm}  # each throw, opposite its pin
  layout:
    type: inline
    cylinders: 4
    pitch: 94 mm
  firing_order: 1-3-4-2
  pressure:
    model: rated
    bmep: 11 bar                   # or power: 110 kW, or torque, or curve: dyno.csv
    peak: 75 bar                   # the firing pressure; leave it out if you do not know it
    ignition: spark                # or compression
  flywheel: {inertia: 0.16 kg*m^2}  # all that turns with the crankshaft
  bearings:
    main: {diameter: 55 mm, width: 20 mm, clearance: 40 um, roughness: 0.2 um, shell: aluminium-tin}
    big_end: {diameter: 48 mm, width: 19 mm, clearance: 45 um, roughness: 0.2 um,
              shell: copper-lead}
    small_end: {diameter: 22 mm, width: 22 mm}
  oil: {grade: SAE 5W-40, temperature: 100 degC, supply_pressure: 4 bar}
  speed_range: [1200 rpm, 6300 rpm]  # under load

limits:                            # tested by `crankcalc check`
  - {result: forces.peaks.max_N, where: {joint: big_end}, max: 45 kN, over: duty}
  - {result: rod.strength.safety, min: 2.5, over: duty}
