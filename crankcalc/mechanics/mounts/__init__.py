"""These modules treat an engine as one rigid body on its mounts."""
