# A 50 Hz generator set: a six-cylinder diesel, a rubber coupling and a four-pole alternator.
# It is described whole, and passes `crankcalc check --strict`.
# Illustrative: the values are typical of the kind, and describe no real machine.
format: 1
name: Generator set
speed: 1500 rpm

engine:
  bore: 130 mm
  stroke: 150 mm
  compression_ratio: 16
  piston:
    mass: 3.4 kg                   # with rings and pin
    pin: {inner_diameter: 24 mm, length: 104 mm, gap: 48 mm, tensile_strength: 1100 MPa,
          max_ovality: 40 um}
  rod:
    length: 250 mm
    mass: 4 kg
    cg_from_big_end: 80 mm
    inertia: 420 kg*cm^2
    cap_mass: 0.95 kg
    section: {shape: i-beam, height: 44 mm, width: 30 mm, web: 8 mm, flange: 8.5 mm}
    material: {youngs_modulus: 206 GPa, elastic_limit: 680 MPa, tensile_strength: 950 MPa,
               density: 7850 kg/m^3}
    bolts: {thread: M14x1.5, grade: 10.9, to_yield: true}
  crank: {mass: 9 kg, cg_radius: 45 mm}
  counterweight: {mass: 6 kg, radius: 70 mm}
  layout: {type: inline, cylinders: 6, pitch: 160 mm}
  firing_order: 1-5-3-6-2-4
  pressure: {model: rated, power: 268 kW, peak: 160 bar, ignition: compression}
  crankshaft:                      # its diameters are those of the bearings
    pin: {length: 50 mm, fillet: 5.5 mm}
    journal: {fillet: 6 mm}
    web: {thickness: 30 mm, width: 150 mm}
    oil_hole: {diameter: 7 mm, angle: 50 deg}
    material: {tensile_strength: 950 MPa}
    forging: continuous-grain
  bearings:
    main: {diameter: 108 mm, width: 38 mm, clearance: 90 um, roughness: 0.3 um,
           shell: aluminium-tin}
    big_end: {diameter: 92 mm, width: 42 mm, clearance: 80 um, roughness: 0.3 um,
              shell: copper-lead}
    small_end: {diameter: 52 mm, width: 46 mm, max_load: 110 MPa}
  oil: {grade: SAE 15W-40, temperature: 95 degC, supply_pressure: 4 bar}

duty:
  overspeed: 1800 rpm
  start: 4 s                       # from rest to its speed
  stop: 25 s                       # coasting, with the breaker open
  misfire: 1
  waive: [shafting]                # the alternator is flanged on, so there is no line to align

shaft_line:
  speed_range: [1450 rpm, 1575 rpm]  # as far as the governor lets it stray
  masses:
    - {name: pulley, inertia: 0.1 kg*m^2}
    - {name: throw 1, crank_inertia: 0.075 kg*m^2, cylinders: [1], damping: 3 N*m*s/rad}
    - {name: throw 2, crank_inertia: 0.075 kg*m^2, cylinders: [2], damping: 3 N*m*s/rad}
    - {name: throw 3, crank_inertia: 0.075 kg*m^2, cylinders: [3], damping: 3 N*m*s/rad}
    - {name: throw 4, crank_inertia: 0.075 kg*m^2, cylinders: [4], damping: 3 N*m*s/rad}
    - {name: throw 5, crank_inertia: 0.075 kg*m^2, cylinders: [5], damping: 3 N*m*s/rad}
    - {name: throw 6, crank_inertia: 0.075 kg*m^2, cylinders: [6], damping: 3 N*m*s/rad}
    - {name: flywheel, inertia: 3.2 kg*m^2}
    - {name: hub, inertia: 0.2 kg*m^2}
    - {name: generator, inertia: 5.5 kg*m^2, absorbs: 268 kW}
  shafts:
    - {name: nose, from: pulley, to: throw 1, stiffness: 2 MN*m/rad, loss_factor: 0.02,
       diameter: 70 mm, max_stress: 40 MPa, max_peak_stress: 150 MPa}
    - {name: journal 2, from: throw 1, to: throw 2, <<: &throw {stiffness: 3 MN*m/rad,
       loss_factor: 0.02, diameter: 92 mm, max_stress: 40 MPa, max_peak_stress: 150 MPa}}
    - {name: journal 3, from: throw 2, to: throw 3, <<: *throw}
    - {name: journal 4, from: throw 3, to: throw 4, <<: *throw}
    - {name: journal 5, from: throw 4, to: throw 5, <<: *throw}
    - {name: journal 6, from: throw 5, to: throw 6, <<: *throw}
    - {name: journal 7, from: throw 6, to: flywheel, <<: *throw, stiffness: 4.2 MN*m/rad}
    - {name: rotor shaft, from: hub, to: generator, stiffness: 2.5 MN*m/rad, loss_factor: 0.01,
       diameter: 100 mm, max_stress: 30 MPa, max_peak_stress: 150 MPa}
  couplings:
    - {name: coupling, from: flywheel, to: hub, stiffness: 33 kN*m/rad, relative_damping: 1.13,
       nominal_torque: 4 kN*m, max_torque: 1.6 kN*m, max_peak_torque: 9 kN*m, max_heat: 400 W}
  dampers:
    - {at: pulley, inertia: 0.2 kg*m^2, damping: 220 N*m*s/rad, max_heat: 2.5 kW}
  events:
    - name: short circuit          # between two phases, as an alternator's maker would give it
      duration: 0.4 s
      torques:
        - {at: generator, torque: -14 kN*m, frequency: 50 Hz, decay: 0.15 s}
        - {at: generator, torque: 7 kN*m, frequency: 100 Hz, decay: 0.25 s}
        - {at: generator, torque: -1.5 kN*m, decay: 0.1 s}

mounting:                          # for `mounts`: engine and alternator, bolted together
  mass: 2300 kg
  cg: [130 mm, 0 mm, 900 mm]
  inertia: [900 kg*m^2, 1020 kg*m^2, 230 kg*m^2]  # about x, y and z
  torque_reaction: 0               # the alternator's stator gives the mean torque back
  mounts:
    - {name: front left, at: [-150 mm, -270 mm, 50 mm], <<: &rubber {loss_factor: 0.12,
       stiffness: [900 N/mm, 550 N/mm, 550 N/mm], dynamic_factor: 1.3,
       max_load: 8 kN, max_peak_load: 16 kN, max_deflection: 10 mm}}
    - {name: front right, at: [-150 mm, 270 mm, 50 mm], <<: *rubber}
    - {name: rear left, at: [-150 mm, -270 mm, 1700 mm], <<: *rubber}
    - {name: rear right, at: [-150 mm, 270 mm, 1700 mm], <<: *rubber}
  points:
    - {name: rocker cover, at: [750 mm, 0 mm, 0 mm]}
    - {name: terminal box, at: [480 mm, 0 mm, 1850 mm]}
  running_range: [1450 rpm, 1575 rpm]
  max_velocity: 45 mm/s            # RMS

tolerances:                        # `check` holds over all of them
  - {key: shaft_line.couplings.coupling.stiffness, factor: [0.75, 1.3]}         # hot to cold
  - {key: shaft_line.couplings.coupling.relative_damping, factor: [0.7, 1]}
  - {key: shaft_line.dampers.damper.damping, plus_minus: 30 %}                  # as its oil ages
