"""The layouts, each expanded to throws and cylinders."""
