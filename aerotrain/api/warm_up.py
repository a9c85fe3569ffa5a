"""Small jobs that between them call every kernel, and so compile it. `jit_cache` starts them.

python -m aerotrain.api.warm_up [SHARE SHARES]
"""

import sys

import numpy as np

from aerotrain.api.shape.drag import estimate_drag
from aerotrain.api.traction.run import simulate_run
from aerotrain.api.train import load_train
from aerotrain.api.tunnel.passage import tunnel_passage
from aerotrain.errors import quietly
from aerotrain.geometry.mesh.level import without_bumps
from aerotrain.train.model import Train


def _flow() -> None:
    estimate_drag("metro", panels=400)


def _runs() -> None:
    for driver in ("min-time", "auto"):
        simulate_run(_shapeless(), "freight-line", driver=driver)
    simulate_run(_shapeless(), "freight-line", driver="optimal", margin_percent=5)


def _mesh() -> None:
    assert load_train("head-car").body
    bump = np.array([[0.0, 0, 1, 0, 0]]).T  # that mesh has none to cut off
    without_bumps(np.arange(5.0), bump, np.ones_like(bump), longest=4, slope=0.5, least=0)


def _tunnels() -> None:
    for method in ("piston", "wave"):
        tunnel_passage(_shapeless(), area_m2=50, length_m=300, method=method)


def _shapeless() -> Train:
    """It needs no flow, whose kernels another process may be compiling."""
    shape = dict.fromkeys(("body", "nose", "equipment"))
    return load_train("metro").changed({**shape, "davis.C_Ns2_per_m2": 6.0})


def main(share: int = 0, shares: int = 1) -> None:
    for job in (_flow, _runs, _tunnels, _mesh)[share::shares]:
        quietly(job)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
