# A harbour tug: a medium-speed six drives a fixed propeller through a coupling and a gearbox.
# It is described whole, and passes `crankcalc check --strict`.
# Illustrative: the values are typical of the kind, and describe no real vessel.
format: 1
name: Harbour tug
speed: 900 rpm

engine:
  bore: 215 mm
  stroke: 320 mm
  compression_ratio: 15
  piston:
    mass: 46 kg                    # with rings and pin
    pin: {inner_diameter: 40 mm, length: 175 mm, gap: 88 mm, tensile_strength: 1000 MPa,
          max_ovality: 60 um}
  rod:
    length: 640 mm
    mass: 62 kg
    cg_from_big_end: 210 mm
    inertia: 4.6 kg*m^2
    cap_mass: 14 kg
    section: {shape: i-beam, height: 96 mm, width: 66 mm, web: 22 mm, flange: 20 mm}
    material: {youngs_modulus: 206 GPa, elastic_limit: 600 MPa, tensile_strength: 800 MPa,
               density: 7850 kg/m^3}
    bolts: {thread: M30x2, grade: 10.9, preload: 400 kN}  # tightened hydraulically
  crank: {mass: 75 kg, cg_radius: 95 mm}
  counterweight: {mass: 60 kg, radius: 160 mm}
  layout: {type: inline, cylinders: 6, pitch: 340 mm}
  firing_order: 1-5-3-6-2-4
  pressure: {model: rated, power: 1320 kW, peak: 190 bar, ignition: compression}
  crankshaft:                      # its diameters are those of the bearings
    pin: {length: 96 mm, fillet: 11 mm}
    journal: {fillet: 12 mm}
    web: {thickness: 66 mm, width: 280 mm}
    oil_hole: {diameter: 16 mm, angle: 50 deg}
    material: {tensile_strength: 850 MPa}
    forging: continuous-grain
  bearings:
    main: {diameter: 210 mm, width: 86 mm, clearance: 190 um, roughness: 0.5 um,
           shell: aluminium-tin}
    big_end: {diameter: 190 mm, width: 84 mm, clearance: 160 um, roughness: 0.5 um,
              shell: aluminium-tin}
    small_end: {diameter: 95 mm, width: 86 mm, max_load: 100 MPa}
  oil: {grade: SAE 40, temperature: 65 degC, supply_pressure: 4.5 bar}

duty:
  overspeed: 1035 rpm              # its trip
  misfire: worst                   # it must stand any one cylinder that does not fire
  waive: [mounts]                  # the engine is chocked rigidly to its bed

shaft_line:
  speed_range: [400 rpm, 930 rpm]
  engine_load: propeller-law
  masses:
    - {name: front, inertia: 3.1 kg*m^2}
    - {name: crank 1, cylinders: [1], <<: &crank {crank_inertia: 3.4 kg*m^2,
       damping: 60 N*m*s/rad}}
    - {name: crank 2, cylinders: [2], <<: *crank}
    - {name: crank 3, cylinders: [3], <<: *crank}
    - {name: crank 4, cylinders: [4], <<: *crank}
    - {name: crank 5, cylinders: [5], <<: *crank}
    - {name: crank 6, cylinders: [6], <<: *crank}
    - {name: flywheel, inertia: 95 kg*m^2}
    - {name: pinion, inertia: 6.5 kg*m^2}      # with the clutch and the coupling's hub
    - {name: shaft end, inertia: 0}            # where the wheel's shaft begins
    - {name: wheel, inertia: 85 kg*m^2, mass: 1050 kg}
    - {name: gear flange, inertia: 4 kg*m^2, mass: 140 kg}
    - {name: sleeve, inertia: 3 kg*m^2, mass: 130 kg}
    - {name: propeller, inertia: 420 kg*m^2, mass: 1250 kg}  # the inertia is with water
  shafts:
    - {from: front, to: crank 1, <<: &throw {stiffness: 22 MN*m/rad, loss_factor: 0.02,
       diameter: 190 mm, max_stress: 45 MPa, max_peak_stress: 150 MPa}, stiffness: 30 MN*m/rad}
    - {from: crank 1, to: crank 2, <<: *throw}
    - {from: crank 2, to: crank 3, <<: *throw}
    - {from: crank 3, to: crank 4, <<: *throw}
    - {from: crank 4, to: crank 5, <<: *throw}
    - {from: crank 5, to: crank 6, <<: *throw}
    - {from: crank 6, to: flywheel, <<: *throw, stiffness: 31 MN*m/rad}
    - {name: stub, from: shaft end, to: wheel, length: 400 mm, diameter: 230 mm,
       <<: &steel {tensile_strength: 600 MPa, max_bending_stress: 30 MPa}}
    - {name: gear shaft, from: wheel, to: gear flange, length: 700 mm, diameter: 230 mm,
       <<: *steel}
    - {name: intermediate, from: gear flange, to: sleeve, length: 2.6 m, diameter: 185 mm,
       <<: *steel}
    - {name: tail shaft, from: sleeve, to: propeller, length: 4.8 m, diameter: 220 mm,
       <<: *steel, form_factor: 0.55}
  couplings:
    - {name: coupling, from: flywheel, to: pinion, stiffness: 75 kN*m/rad,
       relative_damping: 1.13, nominal_torque: 25 kN*m, max_vibratory_torque: 6.3 kN*m,
       max_peak_torque: 37 kN*m, max_heat: 1.1 kW}
  gears:
    - {name: gearbox, from: pinion, to: wheel, ratio: 4.2:1}
  dampers:
    - {at: front, inertia: 5 kg*m^2, damping: 2900 N*m*s/rad, max_heat: 4 kW}
  propeller: {at: propeller, blades: 4, power: 1280 kW, damping: dorey, harmonics: [5 %, 1.5 %]}
  events:
    - name: log in the propeller
      duration: 0.4 s
      torques:
        - {at: propeller, times: [0 ms, 30 ms, 60 ms], values: [0 N*m, -45 kN*m, 0 N*m]}

  bearings:                        # for `shafting`; heights are from the stern tube's axis
    - {name: gear fore, shaft: stub, at: 80 mm, <<: &gear {length: 160 mm, stiffness: 2 GN/m,
       offset: -1.1 mm}}
    - {name: gear aft, shaft: gear shaft, at: 320 mm, <<: *gear}
    - {name: forward tube, shaft: tail shaft, at: 700 mm, length: 200 mm, stiffness: 0.6 GN/m,
       slope: 0.2 mrad}
    - {name: aft tube, shaft: tail shaft, at: 4.15 m, length: 450 mm, stiffness: 1 GN/m,
       slope: -0.15 mrad}
  thrust_bearing: {at: wheel, stiffness: 1.2 GN/m}
  conditions:
    - {name: hot, offsets: &warm {gear fore: 0.2 mm, gear aft: 0.2 mm}}
    - {name: towing, offsets: *warm, loads: [{at: propeller, moment: 5 kN*m}]}
