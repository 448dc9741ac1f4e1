"""Samples from a controller, drawn as `replay` draws a log."""

from collections.abc import Sequence

import numpy as np

from beltguard._device.samples import Sample
from beltguard._errors import InputError
from beltguard._plots import plot_load
from beltguard._text.files import PathLike


def plot_samples(path: PathLike, title: str, samples: Sequence[Sample], trip_time_s: float | None) -> None:
    if not samples:
        raise InputError("there are no ticks to plot: the controller's ring had lost them.")
    plot_load(
        path,
        title=title,
        time_s=np.array([sample.time_s for sample in samples]),
        speed_rpm=np.array([sample.speed_rpm for sample in samples]),
        load_nm=np.array([sample.load_nm for sample in samples]),
        limit_nm=np.array([sample.limit_nm for sample in samples]),
        applied_nm=np.array([abs(sample.applied_nm) for sample in samples]),
        overloaded=np.array([bool(sample.flags.causes) for sample in samples]),
        trip_time_s=trip_time_s,
    )
