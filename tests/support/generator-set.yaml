# A generator set with only its line and its mounts, whose roll mode lies beside the half order.
format: 1
name: Generator set
speed: 1500 rpm

engine:
  bore: 130 mm
  stroke: 150 mm
  compression_ratio: 16
  piston: {mass: 3.4 kg}           # with rings and pin
  rod: {length: 250 mm, mass: 4 kg, cg_from_big_end: 80 mm, inertia: 420 kg*cm^2}
  crank: {mass: 9 kg, cg_radius: 45 mm}
  counterweight: {mass: 6 kg, radius: 70 mm}
  layout: {type: inline, cylinders: 6, pitch: 160 mm}
  firing_order: 1-5-3-6-2-4
  pressure: {model: rated, power: 268 kW, peak: 160 bar, ignition: compression}

shaft_line:
  speed_range: [1350 rpm, 1650 rpm]  # under load; a start crosses the coupling's mode unloaded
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
    - {name: nose, from: pulley, to: throw 1, stiffness: 2 MN*m/rad, loss_factor: 0.02}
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
    - {name: coupling, from: flywheel, to: hub, stiffness: 16 kN*m/rad, relative_damping: 1.13,
       max_torque: 1.2 kN*m, max_peak_torque: 9 kN*m, max_heat: 250 W}
  dampers:
    - {at: pulley, inertia: 0.2 kg*m^2, damping: 220 N*m*s/rad, max_heat: 2.5 kW}
  events:
    - name: short circuit          # between two phases, as an alternator's maker would give it
      duration: 0.8 s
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
    - {name: front left, at: [-250 mm, -380 mm, 50 mm], <<: &rubber {loss_factor: 0.12,
       stiffness: [1100 N/mm, 700 N/mm, 700 N/mm], dynamic_factor: 1.3,
       max_load: 8 kN, max_peak_load: 16 kN, max_deflection: 9 mm}}
    - {name: front right, at: [-250 mm, 380 mm, 50 mm], <<: *rubber}
    - {name: rear left, at: [-250 mm, -380 mm, 1700 mm], <<: *rubber}
    - {name: rear right, at: [-250 mm, 380 mm, 1700 mm], <<: *rubber}
  points:
    - {name: rocker cover, at: [750 mm, 0 mm, 0 mm]}
    - {name: terminal box, at: [480 mm, 0 mm, 1850 mm]}
  running_range: [1350 rpm, 1650 rpm]
  max_velocity: 20 mm/s            # RMS

tolerances:                        # `check` holds over all of them
  - {key: shaft_line.couplings.coupling.stiffness, factor: [0.6, 1.35]}         # hot to cold
  - {key: shaft_line.couplings.coupling.relative_damping, factor: [0.7, 1]}
  - {key: shaft_line.dampers.damper.damping, plus_minus: 30 %}                  # as its oil ages
