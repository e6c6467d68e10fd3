"""A stratified PPS draw and a ratio with its error, beside the svy package (pip install svy)."""

import numpy as np
import polars as pl
import svy

from benchmarks.measuring import frame, seconds
from calculators import mortality, sampling
from vaplan.examples import synthetic


def draw() -> None:
    data = frame(100_000).assign(stratum=lambda d: d.region + " / " + d.residence)[
        ["id", "stratum", "population"]
    ]
    theirs = pl.from_pandas(data)

    def ours() -> sampling.Sample:
        design = sampling.selection_design(
            data.population, clusters=1000, strata=data.stratum, allocation="equal"
        )
        return sampling.draw_sample(design, seed=1)

    def peer() -> pl.DataFrame:
        return svy.Sample(theirs, svy.Design(stratum="stratum", mos="population")).sampling.pps_sys(n=20).data

    chosen, stated = peer(), dict(zip(data.id, ours().probabilities, strict=True))
    np.testing.assert_allclose(
        chosen["svy_prob_selection"], [stated[name] for name in chosen["id"]], rtol=1e-9
    )
    mine, other = seconds(ours, peer, repeats=15)
    print(
        f"Draw: {mine * 1000:.1f} ms against {other * 1000:.1f} ms, ratio {mine / other:.2f}; same probabilities"
    )


def ratio() -> None:
    data = synthetic.households(100_000, 2000, 50, by_age=False)[
        ["cluster", "stratum", "weight", "deaths", "population"]
    ]
    theirs = pl.from_pandas(data)

    def ours() -> tuple[float, float]:
        found = mortality.ratio_estimate(
            data,
            numerator="deaths",
            denominator="population",
            weight="weight",
            cluster="cluster",
            stratum="stratum",
        )
        return found.estimate, found.standard_error

    def peer() -> tuple[float, float]:
        sample = svy.Sample(theirs, svy.Design(stratum="stratum", psu="cluster", wgt="weight"))
        found = sample.estimation.ratio("deaths", "population").estimates[0]
        return found.est, found.se

    np.testing.assert_allclose(ours(), peer(), rtol=1e-9)
    mine, other = seconds(ours, peer, repeats=15)
    print(
        f"Ratio: {mine * 1000:.1f} ms against {other * 1000:.1f} ms, ratio {mine / other:.2f}; same estimate and error"
    )


if __name__ == "__main__":
    draw()
    ratio()
