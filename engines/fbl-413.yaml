# FBL 413: a V8 diesel with master and link rods.
# Source: S. Lahceb, thesis on the loads in master-and-link rod systems, École
# Nationale Polytechnique, Algiers, 1987, appendix.
#
# Corrected:
# - The rods' inertias are printed as 300 and 200 kg·m², which such rods cannot have.
#   They fit as kg·cm².
# - The crank's centre of gravity is printed as 0.02 mm. It fits as metres.
# - Cylinder 5 is said to fire 450° (§7) or 420° (appendix) after cylinder 1. On a
#   72° vee its TDC comes at 432.5°, which follows here from the geometry.
# Assumed, since the thesis does not give them: the cross-plane crank, the firing
# order (with cylinder 5 sixth), the pitch and the values of the pressure cycle.
# It has the data for no criterion, so `check --design` judges nothing and does not pass.
format: 1
name: FBL 413
speed: 2800 rpm

engine:
  cycle: four-stroke               # or two-stroke
  bore: 100 mm
  stroke: 120 mm                   # twice the crank radius
  compression_ratio: 17            # of the master cylinders; the others' follows
  piston: {mass: 1.4 kg}           # with rings and pin
  rod:                             # the master rods, in cylinders 1 to 4
    length: 300 mm
    mass: 1.8 kg
    cg_from_small_end: 210 mm      # as the thesis measures it
    inertia: 300 kg*cm^2           # about the centre of gravity
  link_rod:
    length: 230 mm
    mass: 1.5 kg
    cg_from_small_end: 150 mm
    inertia: 200 kg*cm^2
  crank: {mass: 2 kg, cg_radius: 20 mm}  # each throw
  layout:
    type: vee
    cylinders: 8
    bank_angle: 72 deg
    pitch: 160 mm
    throw_angles: [0, 90, 270, 180]
    link_pin: {radius: 70 mm, angle: 80 deg}
  firing_order: 1-3-7-2-6-5-4-8
  pressure:
    model: quasi-real              # §6 of the thesis; the intake follows from the speed
    compression_exponent: 1.36
    pressure_ratio: 1.7
    isobaric_ratio: 1.4
    isothermal_ratio: 1.3
    expansion_exponent: 1.28
    exhaust: 1.12 bar
