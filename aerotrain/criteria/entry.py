"""The wave that the nose sends into a tunnel."""

from aerotrain.cache import cached
from aerotrain.criteria.pressures import WAVE_BAND, Entering, pressure_band, worst_of_each
from aerotrain.criteria.record import Criterion, Design, Figure, Figures
from aerotrain.tunnel.boom import entering_wave

GRADIENT = "entry_gradient_Pa_per_s"


@cached
def _in_tunnel(entering: Entering) -> Figures:
    wave = entering_wave(*entering)
    return {"entry_wave_Pa": wave.height_Pa, GRADIENT: wave.gradient_Pa_per_s}


def _measure(design: Design) -> Figures:
    design.need_shape()
    return worst_of_each(design, "The entry wave", _in_tunnel)


_BAND = pressure_band(WAVE_BAND)
CRITERION = Criterion(
    "entry wave",
    [
        Figure("entry_wave_Pa", "Entry wave", "Pa", _BAND, -1),
        Figure(GRADIENT, "Entry gradient", "Pa/s", _BAND, -1, alias="entry_gradient"),
    ],
    _measure,
)
