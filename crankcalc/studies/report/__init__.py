"""The command `report` puts the verdict and every analysis that applies on one HTML page."""

from crankcalc.commands.declaration import FILE_SPEED, Command

COMMAND = Command(
    "report",
    __name__,
    "One HTML page with every analysis that applies.",
    usage="v8-crossplane --output report.html",
    example="inline-4",
    options=(FILE_SPEED,),
    addressable=False,
)
