# Bramo 323: a nine-cylinder radial aero engine with a master rod and eight link rods.
# Source: B. Fraeys de Veubeke, "Application des équations de Lagrange au calcul des
# forces de liaison dans les moteurs en étoile", 1949, table VIII.
# The paper gives no cylinder pressure, crank or counterweight, so the results are
# those of the rods and pistons alone.
# It has the data for no criterion, so `check --design` judges nothing and does not pass.
format: 1
name: Bramo 323
speed: 2100 rpm

engine:
  cycle: four-stroke
  bore: 154 mm
  stroke: 160 mm
  compression_ratio: 6             # as in the paper's studies; engine data sheets say 6.4
  piston: {mass: 2.972 kg}
  rod:                             # the master rod
    length: 330 mm
    mass: 10.54 kg
    cg_from_big_end: 41.3 mm
    inertia: 1.250 kgf*cm*s^2      # about the centre of gravity
  link_rod:
    length: 261.5 mm
    mass: 1.42 kg
    cg_from_big_end: 138.5 mm
    inertia: 0.144 kgf*cm*s^2
  layout:
    type: radial
    cylinders: 9
    link_pin:
      # Cylinders 2 to 9. The table pairs 3 with 6 and 5 with 8, but only this
      # symmetric pairing gives the sums of the paper's table X.
      radius: [69.65 mm, 71.26 mm, 70.60 mm, 68.82 mm,
               68.82 mm, 70.60 mm, 71.26 mm, 69.65 mm]
  firing_order: 1-3-5-7-9-2-4-6-8  # the usual one; not in the paper
