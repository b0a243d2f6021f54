# A motor ship's shaft line as two masses: a six-cylinder four-stroke diesel and a
# three-bladed propeller, which both excite the third order.
# Source: G. Aertssen, "L'interaction du propulseur et de la carène et son effet sur les
# vibrations de torsion de la ligne d'arbres", Ghent, second example, in his units.
# He rounds the propeller's excitation to 95e3 kgf·cm, where 15 % of its torque at
# resonance is 93.9e3.
# It has the data for no criterion, so `check --design` judges nothing and does not pass.
format: 1
name: Aertssen's motor ship
speed: 100 rpm                     # rated; every speed is that of the first mass

shaft_line:
  speed_range: [30 rpm, 110 rpm]
  masses:
    - {name: engine, inertia: 115e3 kgf*cm*s^2, damping: 242e3 kgf*cm*s/rad}
    - {name: propeller, inertia: 40e3 kgf*cm*s^2}
  shafts:
    - {from: engine, to: propeller, stiffness: 16e6 kgf*cm/rad}
  excitations:                     # 1.4 kgf/cm² on six pistons of 700 mm, at 600 mm
    - {at: engine, order: 3, torque: 1940e3 kgf*cm}
  propeller:
    at: propeller
    blades: 3
    power: 1600 PS                 # at rated speed
    damping: dorey
    harmonics: [15 %]              # of the mean torque, at the blade order
    angle: 0 deg                   # assumed; `--table phasing` gives the best
