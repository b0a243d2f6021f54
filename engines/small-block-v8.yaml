# A small-block V8 of 350 cubic inches, numbered as Chevrolet does: odd cylinders on the left.
# It is described whole, and passes `crankcalc check --strict`.
# Illustrative: the layout and the firing order are the maker's, from memory. The parts
# and the pressure are typical of the kind, and are not the maker's figures.
format: 1
name: Small-block V8
speed: 5000 rpm

engine:
  bore: 4 in
  stroke: 3.48 in
  compression_ratio: 9.5
  piston:
    mass: {piston: 560 g, pin: 140 g, rings: 50 g}
    pin: {inner_diameter: 0.6 in, length: 2.95 in, gap: 1.06 in, tensile_strength: 160 ksi,
          max_ovality: 0.002 in}
  rod:
    length: 5.7 in
    big_end_mass: 460 g            # with its shells
    small_end_mass: 180 g
    cap_mass: 160 g
    inertia: 22 kg*cm^2            # about the centre of gravity
    section: {shape: i-beam, height: 24 mm, width: 15 mm, web: 4 mm, flange: 4.5 mm}
    material: {youngs_modulus: 206 GPa, elastic_limit: 750 MPa, tensile_strength: 900 MPa,
               density: 7850 kg/m^3}
    bolts: {thread: 3/8-24, yield_strength: 160 ksi, tensile_strength: 180 ksi,
            stretch: 0.0058 in, length: 1.6 in}
  cylinders:                       # parts as weighed
    - {number: 2, piston: {mass: 753 g}}
  crank: {mass: 2.4 kg, cg_radius: 26 mm}
  counterweight: {balance_factor: 50 %}
  layout:
    type: vee
    bank_angle: 90 deg
    pitch: 4.4 in
    bank_offset: -0.88 in          # the odd bank stands ahead
    banks: [[2, 4, 6, 8], [1, 3, 5, 7]]  # a pin passes the even bank first
  firing_order: 18436572
  pressure:
    model: rated
    ignition: spark
    curve:                         # or the dyno's file, as curve: dyno.csv
      - {speed: 1500 rpm, torque: 290 lb*ft, peak: 800 psi}
      - {speed: 2500 rpm, torque: 335 lb*ft, peak: 900 psi}
      - {speed: 3800 rpm, torque: 355 lb*ft, peak: 980 psi}
      - {speed: 5000 rpm, power: 300 hp, peak: 900 psi}
      - {speed: 5300 rpm, power: 295 hp, peak: 860 psi}
  crankshaft:                      # its diameters are those of the bearings
    pin: {length: 1.9 in, fillet: 0.125 in}
    journal: {fillet: 0.125 in}
    web: {thickness: 0.72 in, width: 3.9 in}
    oil_hole: {diameter: 0.2 in, angle: 60 deg}
    material: {tensile_strength: 145 ksi}
    forging: continuous-grain
  flywheel: {inertia: 0.3 kg*m^2}  # all that turns with the crankshaft
  bearings:
    main: {diameter: 2.45 in, width: 0.8 in, clearance: 50 um, roughness: 0.2 um,
           shell: aluminium-tin}
    big_end: {diameter: 2.1 in, width: 0.8 in, clearance: 45 um, roughness: 0.2 um,
              shell: aluminium-tin}
    small_end: {diameter: 0.927 in, width: 1 in, max_load: 100 MPa}
  oil: {grade: SAE 15W-40, temperature: 100 degC, supply_pressure: 4 bar}

duty: {idle: 700 rpm, overspeed: 6200 rpm, misfire: 1}

shaft_line:                        # the throws and the flywheel come from the drawing
  masses: [{name: hub, inertia: 0.014 kg*m^2}]  # with the pulley
  shafts:
    - {name: nose, from: hub, to: throw 1, stiffness: 180 kN*m/rad, loss_factor: 0.02,
       diameter: 1.25 in, max_stress: 120 MPa, max_peak_stress: 300 MPa}
    - {from: throw 1, to: throw 2, <<: &pin {max_stress: 60 MPa, max_peak_stress: 200 MPa}}
    - {from: throw 2, to: throw 3, <<: *pin}
    - {from: throw 3, to: throw 4, <<: *pin}
    - {from: throw 4, to: flywheel, <<: *pin}
  dampers:                         # an iron ring on rubber
    - {at: hub, inertia: 0.02 kg*m^2, stiffness: 45 kN*m/rad, loss_factor: 0.25, max_heat: 600 W}
  events:
    - name: clutch drop
      duration: 0.1 s
      speed: 4000 rpm
      torques: [{at: flywheel, times: [0 ms, 20 ms, 60 ms], values: [0 N*m, -900 N*m, 0 N*m]}]

mounting:                          # with its gearbox, on three rubber mounts
  mass: 320 kg
  cg: [80 mm, 80 mm, 290 mm]
  up: [1, 1, 0]                    # midway between the banks
  inertia: [30 kg*m^2, 30 kg*m^2, 12 kg*m^2]
  mounts:
    - {name: left, at: [-170 mm, 190 mm, 90 mm], <<: &rubber {loss_factor: 0.2,
       stiffness: [220 N/mm, 220 N/mm, 120 N/mm],
       max_load: 4 kN, max_peak_load: 8 kN, max_deflection: 15 mm}}
    - {name: right, at: [190 mm, -170 mm, 90 mm], <<: *rubber}
    - {name: gearbox, at: [-70 mm, -70 mm, 900 mm], <<: *rubber}
  running_range: [1500 rpm, 5300 rpm]
  max_velocity: 120 mm/s           # RMS
