"""From a heap of triangles to a Body. Start reading at `skin.skin_of`, which takes these steps.

The flow needs a smooth tube of rings, the hull. A real mesh also has wheels, gaps and holes. So the
hull is wrapped round the mesh past all those, and what it leaves out is measured for its own drag.

1. `repair` welds the triangles, sorts them into parts, turns them outwards and patches holes.
2. `reading` proposes which parts are the train, which way is up and whether it is a half, and
   takes the likeliest.
   - `pose` straightens the mesh, and `things` gives the box and the marks of each thing in it.
   - `scene` grows a train from one thing, and `odds` scores it among the rest.
   - `stance` scores each way up.
3. `frame` turns the train onto the package's axes, mirrors a half model and finds the unit.
4. `envelope` makes the hull from cuts across the train, each sampled by rays from its centre.
   - `stations` and `ends` say where to cut, `covers` closes holes in the ends, and `cuts` cuts.
   - `floor` carries the floor past bays and gear.
   - `level` follows each ray along the train, and takes out what comes and goes abruptly.
   - `sections` does the same round each cut.
5. The mesh is compared with the hull, where `exposure` says that the air touches it.
   - `bays` finds bogies and their hollows.
   - `details` finds protrusions, gaps and holds, and fades in the slight ones.

`extend` then makes a longer train of it. The other modules are tools.
"""
