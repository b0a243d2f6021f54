"""These modules build the source of each cylinder's pressure.

`block.py` leads the work, and `source.py` holds the result. Pressures are absolute and in Pa,
speeds are in rad/s, and a curve's angles count from its cylinder's firing TDC.
"""
