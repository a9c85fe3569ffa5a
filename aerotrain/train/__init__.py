"""The Train, and all that follows from its description. Each row uses only those above it.

kinds, vehicles     a train file as a row of vehicles, with every default filled in
drawing, ends       their drawn sections, and their lofted ends
mesh_body           the shape of a mesh
reshaping           that shape, with its ends stretched, raised or widened
body                their shape, of either kind
running_gear        where their bogies and axles stand
slips               how a number out of its range is traced to its cause
plausibility        which numbers are set against which range
reference           what a variant knows of a measured train
locomotives         drivetrains from a [drive] section or a locomotive file
model               the Train, and the key by which its results are cached
equipment           its pieces of equipment; `not_in_mesh` thins them
against_estimate    a user's own drag beside the estimate's
digest              what its CFD depends on
flow                its drag model and its potential flow
cfd                 the train behind an OpenFOAM case
library             a user's own CFD cases
drag                its drag build-up, as they correct it, and the C that follows
measures            what further fairings would save
drive               its drivetrain and rotating mass
wind                what a wind does to its drag
formula_inputs      the train as published formulas see it
formula_davis       the Davis set of a named formula
davis               its Davis set: stated, from a formula or a reference, or estimated
coefficients        a user's table of moments at yaw
formula_values      its resistance by each published formula
yaw, crosswind      its loads and drag at yaw, and the side wind that unloads its wheels
tunnel, cutting     the train in a tunnel or a cutting
duty, trip          the train on a route, and what its run took
variants            the same train with other locomotives or another load
stock               the train as other tools see it
cfd_section         a case's result, written back into the train's file
"""
