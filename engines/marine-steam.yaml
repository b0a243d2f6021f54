# A steamer's shaft line as two masses: a piston engine and a three-bladed propeller.
# Source: G. Aertssen, "L'interaction du propulseur et de la carène et son effet sur les
# vibrations de torsion de la ligne d'arbres", Ghent, first example, in his units.
# He prints the rated torque as 152e3 kgf·cm, where the power gives 1.52e6. He rounds
# the propeller's excitation to 194e3; 15 % of its torque at resonance is 192.8e3.
# It has the data for no criterion, so `check --design` judges nothing and does not pass.
format: 1
name: Aertssen's steamer
speed: 80 rpm

shaft_line:
  speed_range: [30 rpm, 90 rpm]
  masses:
    - {name: engine, inertia: 45e3 kgf*cm*s^2, damping: 70e3 kgf*cm*s/rad}
    - {name: propeller, inertia: 135e3 kgf*cm*s^2}
  shafts:
    - {from: engine, to: propeller, stiffness: 18e6 kgf*cm/rad}
  excitations:                     # 15 % of the mean torque at resonance
    - {at: engine, order: 3, torque: 194e3 kgf*cm}
  propeller:
    at: propeller
    blades: 3
    power: 1700 PS
    damping: dorey
    harmonics: [15 %]
    angle: 0 deg                   # assumed; `--table phasing` gives the best
