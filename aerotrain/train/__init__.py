"""The Train, and all that follows from its description. Each row uses only those above it.

kinds, vehicles     a train file as a row of vehicles, with every default filled in
body, mesh_body     their shape
equipment           their bogies, underbody, gaps and roof gear
locomotives         drivetrains from a [drive] section or a locomotive file
model               the Train, which remembers what has been worked out for it
drag                its flow, its drag build-up and the C that follows
drive               its drivetrain and rotating mass
formula_inputs      the train as published formulas see it
formula_davis       the Davis set of a named formula
davis               its Davis set: stated, from a formula, or estimated
tunnel, cutting     the train in a tunnel or a cutting
duty                the train on a route
variants            the same train with other locomotives or another load
stock               the train as other tools see it
cfd                 the train behind an OpenFOAM case
"""
