# The steam-engine rod of E. Hahn, "Étude sur les forces d'inertie de la bielle",
# Bulletin technique de la Suisse romande 30 (2), 1904. His case is
#   crankcalc rod hahn-steam --angle 45 --axial-force "15000 kgf"
# He gives no piston and no steam pressure. The reciprocating mass here is assumed, and
# without those options the rod carries inertia only.
# It has the data for no criterion, so `check --design` judges nothing and does not pass.
format: 1
name: Hahn's steam engine
speed: 150 rpm

engine:
  cycle: two-stroke
  stroke: 800 mm
  piston: {mass: 250 kg}           # assumed, with piston rod and crosshead
  rod:                             # a uniform bar of about 110 mm
    length: 2000 mm
    mass: 148.2 kg
    cg_from_big_end: 1000 mm
    inertia: 49.4 kg*m^2           # mass × length² / 12
    section: {area: 95 cm^2, second_moment: 750 cm^4, fibre_distance: 55 mm}
    material:
      youngs_modulus: 2e6 kgf/cm^2
      elastic_limit: 2000 kgf/cm^2
      density: 7800 kg/m^3
  layout: {type: inline, cylinders: 1}
